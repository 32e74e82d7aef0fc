import { setTimeout } from 'node:timers/promises';

/** Of the network, Prisma, Postgres (shutting down, starting, too many clients) and S3. */
const CODES =
  /^(ECONN(REFUSED|RESET)|ETIMEDOUT|E(HOST|NET)UNREACH|EAI_AGAIN|ENOTFOUND|P100[128]|P1017|57P0[123]|53300|08\d{3}|ServiceUnavailable|SlowDown\w*|XMinioServerNotInitialized)$/;
/** The Postgres driver gives these no code. */
const MESSAGES = /Connection terminated|is not queryable|timeout exceeded when trying to connect/;
const PATIENCE_MS = 5000;

/** Whether the error says that a service is away, so that the same work may succeed later. */
export function isOutage(error: unknown, depth = 0): boolean {
  if (typeof error !== 'object' || error === null || depth > 4) return false;
  const { code, originalCode, kind, message, cause, meta, driverAdapterError } = error as Record<
    string,
    unknown
  >;
  return (
    [code, originalCode].some((one) => CODES.test(String(one))) ||
    ['DatabaseNotReachable', 'ConnectionClosed', 'SocketTimeout'].includes(String(kind)) ||
    MESSAGES.test(String(message)) ||
    [cause, meta, driverAdapterError].some((inner) => isOutage(inner, depth + 1))
  );
}

/** Whether a question to a service is answered within five seconds. */
export function answers(question: Promise<unknown>): Promise<boolean> {
  const answered = question.then(
    () => true,
    () => false,
  );
  return Promise.race([answered, setTimeout(PATIENCE_MS, false, { ref: false })]);
}
