/** Their messages quote what was being stored, parsed or read, which may name a patient. */
const QUOTING = /^(Prisma|DriverAdapter|Database|Syntax|Zod|Input|URI)/;
const MOST_FRAMES = 12;

interface Description {
  readonly type: string;
  readonly code?: string;
  readonly message?: string;
  readonly at?: string[];
}

/** The kind and place of an error, without the data that it was about. */
export function describeError(error: unknown): Description {
  if (!(error instanceof Error)) return { type: typeof error };
  const { code, syscall, meta, cause } = error as NodeJS.ErrnoException & {
    meta?: { driverAdapterError?: { cause?: unknown } };
  };
  const { originalCode } = Object(meta?.driverAdapterError?.cause ?? cause) as {
    originalCode?: string;
  };
  const type = error.constructor.name;
  const quotes = [type, error.name].some((name) => QUOTING.test(name)) || 'input' in error;
  // A message may have lines that look like frames.
  const frames = (error.stack ?? '').replace(error.message, '').match(/(?<=^ +at ).*/gm) ?? [];
  return {
    type,
    code: [code, originalCode].filter(Boolean).join(' ') || undefined,
    message: syscall ?? (quotes ? undefined : error.message.replace(/(["'“]).*(\1|”)/gs, '…')),
    at: frames.slice(0, MOST_FRAMES),
  };
}
