import { z } from 'zod';
import { clipQuerySchema } from './clip.js';

/** H.264's level 4.1, which the DICOM file declares, allows the clip's size at this rate. */
export const MOST_DICOM_SPEED = 60;

export const dicomClipQuerySchema = clipQuerySchema.refine(
  ({ speed }) => speed <= MOST_DICOM_SPEED,
  { path: ['speed'], error: `must be at most ${MOST_DICOM_SPEED} frames a second in DICOM` },
);

export const dicomFilingSchema = z.object({
  patientId: z.string().describe("DICOM's Patient ID: the record number, or else Rima's own id"),
  hasRecordNumber: z.boolean(),
  hasArchive: z.boolean().describe('Whether the operator has given the site an archive'),
});
export type DicomFiling = z.infer<typeof dicomFilingSchema>;

export const archiveReceiptSchema = z.object({
  studyInstanceUid: z.string(),
  sopInstanceUid: z.string(),
});
export type ArchiveReceipt = z.infer<typeof archiveReceiptSchema>;
