import { InputError } from '@rima/contracts';

/** Words for the page. The details of an unforeseen error go to the log. */
export function explain(error: unknown): string {
  if (error instanceof InputError) return error.message;
  console.error(error);
  return 'The agent met an unforeseen error, which is in its log. Try again.';
}
