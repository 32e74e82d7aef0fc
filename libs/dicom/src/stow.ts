import { randomUUID } from 'node:crypto';
import { z } from 'zod';

interface Archive {
  /** The DICOMweb root, without a slash at its end. */
  readonly url: string;
  readonly authorization?: string;
  readonly waitSeconds?: number;
}

/** Its message is for the user, and holds nothing of the archive's address or of its own words. */
export class ArchiveError extends Error {}

const WAIT_SECONDS = 120;
const MOST_ANSWER_BYTES = 1e6;

const [STORED, FAILED, INSTANCE_UID, REASON] = [
  '00081199',
  '00081198',
  '00081155',
  '00081197',
] as const;

const attribute = <Item extends z.ZodType>(
  item: Item,
): z.ZodOptional<z.ZodObject<{ Value: z.ZodOptional<z.ZodArray<Item>> }>> =>
  z.object({ Value: z.array(item).optional() }).optional();

const receiptSchema = z.object({
  [STORED]: attribute(z.object({ [INSTANCE_UID]: attribute(z.string()) })),
  [FAILED]: attribute(z.object({ [REASON]: attribute(z.coerce.number()) })),
});
type Receipt = z.infer<typeof receiptSchema>;

/** Empty if the answer is anything else, such as a proxy's sign-in page. */
async function receiptOf({ body }: Response): Promise<Receipt> {
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for await (const piece of (body ?? []) as AsyncIterable<Uint8Array>) {
    if ((bytes += piece.length) > MOST_ANSWER_BYTES) return {};
    pieces.push(piece);
  }
  try {
    return receiptSchema.parse([JSON.parse(String(Buffer.concat(pieces)))].flat()[0]);
  } catch {
    return {};
  }
}

function refusalOf(status: number, receipt: Receipt): string {
  const reason = receipt[FAILED]?.Value?.[0]?.[REASON]?.Value?.[0];
  if (reason !== undefined) {
    const code = reason.toString(16).toUpperCase().padStart(4, '0');
    return `The archive refused the file, with the DICOM failure reason ${code}.`;
  }
  if (status === 401 || status === 403) return "The archive refused Rima's password or token.";
  if (status < 300) return 'The archive answered, but did not confirm that it has stored the file.';
  if (status < 400) return 'The archive points to another address, which Rima does not follow.';
  if (status === 404 || status === 405) return "The archive's address takes no DICOMweb files.";
  return `The archive refused the file, with the HTTP status ${status}.`;
}

/** STOW-RS (DICOM PS3.18 §10.5). Resolves only once the archive has named `uid` among what it stored. */
export async function storeInArchive(archive: Archive, uid: string, file: Buffer): Promise<void> {
  const { url, authorization, waitSeconds = WAIT_SECONDS } = archive;
  const boundary = randomUUID();
  const [status, receipt] = await fetch(`${url}/studies`, {
    method: 'POST',
    headers: {
      'Content-Type': `multipart/related; type="application/dicom"; boundary=${boundary}`,
      Accept: 'application/dicom+json',
      ...(authorization && { Authorization: authorization }),
    },
    body: Buffer.concat([
      Buffer.from(`--${boundary}\r\nContent-Type: application/dicom\r\n\r\n`),
      file,
      Buffer.from(`\r\n--${boundary}--\r\n`),
    ]),
    // Patients' data go to the one address that the operator has named.
    redirect: 'manual',
    signal: AbortSignal.timeout(1000 * waitSeconds),
  })
    .then(async (answer) => [answer.status, await receiptOf(answer)] as const)
    .catch(({ name, cause }: Error) => {
      const { code = 'no connection' } = Object(cause) as { code?: string };
      const why = name === 'TimeoutError' ? `within ${waitSeconds} seconds` : `(${code})`;
      throw new ArchiveError(`The archive did not answer ${why}. Sending again does no harm.`);
    });
  const isStored = receipt[STORED]?.Value?.some((item) => item[INSTANCE_UID]?.Value?.[0] === uid);
  if (status >= 300 || !isStored || receipt[FAILED]?.Value?.length)
    throw new ArchiveError(refusalOf(status, receipt));
}
