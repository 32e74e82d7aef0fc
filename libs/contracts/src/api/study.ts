import { z } from 'zod';
import { RATER_SCALES } from '../clinical/scales.js';
import { TASK_NAMES } from '../clinical/vocabulary.js';
import { idSchema, listOf, oneOf, requiredText, setOf, text, versionedSchema } from './fields.js';

const days = z.int('must be a whole number of days').max(3650, 'must be within ten years');
const kept = idSchema.optional().describe('Of one that the study has already');
const hasUniqueNames = (items: { name: string }[]): boolean =>
  new Set(items.map(({ name }) => name.normalize().toLowerCase())).size === items.length;

const hasUniqueIds = (items: { id?: string }[]): boolean =>
  new Set(items.map(({ id }, at) => id ?? at)).size === items.length;

const timepoint = z.strictObject({
  name: requiredText(40),
  day: days.min(-3650).describe("From each participant's start date"),
  daysBefore: days.min(0, 'must be 0 or more'),
  daysAfter: days.min(0, 'must be 0 or more'),
});

function haveSeparateWindows(timepoints: z.infer<typeof timepoint>[]): boolean {
  const sorted = timepoints.toSorted((a, b) => a.day - b.day);
  return sorted
    .slice(1)
    .every((next, i) => sorted[i]!.day + sorted[i]!.daysAfter < next.day - next.daysBefore);
}

const design = {
  name: requiredText(200),
  description: text(5000),
  tasks: setOf(oneOf(TASK_NAMES)).refine(({ length }) => length > 0, 'must name a voice task'),
  scales: setOf(z.enum(RATER_SCALES.map(({ id }) => id))).describe('What the blinded raters score'),
  target: z.int().min(1).max(1e6).nullable().describe('The planned number of participants'),
  arms: z
    .array(z.strictObject({ id: kept, name: requiredText(40) }))
    .min(1, 'must have an arm')
    .max(8)
    .refine(hasUniqueIds, 'must differ in their ids')
    .refine(hasUniqueNames, 'must differ in their names'),
  timepoints: z
    .array(timepoint.extend({ id: kept }))
    .min(1, 'must have a timepoint')
    .max(20)
    .refine(hasUniqueIds, 'must differ in their ids')
    .refine(hasUniqueNames, 'must differ in their names')
    .refine(haveSeparateWindows, 'must have windows that do not overlap'),
};

export const newStudySchema = z.strictObject({
  ...design,
  description: design.description.default(''),
  tasks: design.tasks.default(['sustained-habitual']),
  scales: design.scales.default([]),
  target: design.target.default(null),
});
export type NewStudy = z.infer<typeof newStudySchema>;

export const studyChangeSchema = versionedSchema.extend({
  ...z.object(design).partial().shape,
  siteIds: setOf(idSchema).optional(),
});
export type StudyChange = z.infer<typeof studyChangeSchema>;

/** What a site needs in order to enrol. */
export const protocolSchema = z.object({
  id: idSchema,
  name: z.string(),
  description: z.string(),
  tasks: z.array(oneOf(TASK_NAMES)),
  arms: z.array(z.object({ id: idSchema, name: z.string() })),
  timepoints: z.array(timepoint.extend({ id: idSchema })),
  lockedAt: z.iso.datetime().nullable(),
});
export type Protocol = z.infer<typeof protocolSchema>;
export const protocolListSchema = listOf(protocolSchema);

const analysisVersion = z.object({
  id: z.string(),
  software: z.string(),
  codeSha256: z.string(),
  modelSha256: z.string(),
});

export const studySchema = protocolSchema.extend({
  scales: z.array(z.string()),
  target: z.int().nullable(),
  sites: z.array(z.object({ id: idSchema, name: z.string(), code: z.string() })),
  analysisVersion: analysisVersion.nullable().describe('Only analyses of this version count'),
  currentAnalysisVersion: analysisVersion.nullable().describe('What the workers run now'),
  version: z.int(),
});
export type StudyDto = z.infer<typeof studySchema>;

export const unlockSchema = z.strictObject({
  reason: requiredText(500).describe('Goes into the audit for good'),
});
export type Unlock = z.infer<typeof unlockSchema>;

export const reanalysisSchema = z.object({ queued: z.int() });
