import type { CodeableConcept, CodeSystem, Coding, Meta, Quantity } from '@medplum/fhirtypes';
import { CATALOGUE, DIAGNOSES, scaleName, SCALES, TASK_NAMES } from '@rima/contracts';

const HL7 = 'http://terminology.hl7.org/CodeSystem';

export const hl7System = (name: string): string => `${HL7}/${name}`;

export const hl7 = (name: string, code: string, text?: string): CodeableConcept => ({
  coding: [{ system: hl7System(name), code }],
  text,
});

/** The only SNOMED CT code in use. It is DICOM's for the region of a laryngoscopy, in CID 4040. */
export const LARYNX: CodeableConcept = {
  coding: [{ system: 'http://snomed.info/sct', code: '4596009' }],
  text: 'Larynx',
};

export const markedIf = (isSynthetic: boolean): Meta | undefined =>
  isSynthetic ? { security: hl7('v3-ActReason', 'HTEST').coding } : undefined;

/** OpenHSV's definitions are kept with their defects for studies, and stay out of a hospital's record. */
export const PARAMETERS = CATALOGUE.filter(({ id }) => !id.startsWith('openhsv.'));

interface Concept {
  readonly code: string;
  readonly display: string;
  readonly definition?: string;
}

const conceptsOf = (names: Record<string, string>): Concept[] =>
  Object.entries(names).map(([code, display]) => ({ code, display }));

/** Rima's own codes. The addresses are the same on every server, and never change. */
export const SYSTEMS = {
  parameter: {
    url: 'urn:uuid:07c05201-2fb6-40d7-a595-7a9903e6e880',
    concept: [
      ...PARAMETERS.map(({ id, name, definition }) => ({
        code: id,
        // Some names stand in both the area's and the voice's parameters.
        display: `${name} (${id.startsWith('audio.') ? 'voice' : 'glottis'})`,
        definition,
      })),
      ...SCALES.map((scale) => ({
        code: scale.id,
        display: scaleName(scale),
        definition:
          scale.levels?.map((level, score) => `${score}: ${level}`).join('; ') ??
          `0 to ${scale.most}`,
      })),
    ],
  },
  task: { url: 'urn:uuid:88740f38-6e33-40da-b799-e20b446541c7', concept: conceptsOf(TASK_NAMES) },
  diagnosis: {
    url: 'urn:uuid:07dcf31f-90f6-43d6-b44c-70030bb97565',
    concept: conceptsOf(DIAGNOSES),
  },
  quality: {
    url: 'urn:uuid:2034fbb5-f4e5-408e-8d82-9c6b614bf46a',
    concept: conceptsOf({
      good: 'Good quality',
      review: 'Needs review before its values are used',
      unusable: 'Unusable',
    }),
  },
  examination: {
    url: 'urn:uuid:6e0b59a1-cf1b-4918-b3aa-a69ff092c561',
    concept: conceptsOf({
      videoendoscopy: 'High-speed videoendoscopy of the larynx',
      voice: 'Acoustic analysis of the voice',
    }),
  },
} satisfies Record<string, { url: string; concept: Concept[] }>;

export function ownCode(name: keyof typeof SYSTEMS, code: string): CodeableConcept {
  const { url, concept } = SYSTEMS[name];
  const display = concept.find((entry) => entry.code === code)?.display;
  return { coding: [{ system: url, code, display } satisfies Coding], text: display };
}

export const CODE_SYSTEMS = Object.entries(SYSTEMS).map(([id, system]): CodeSystem => ({
  resourceType: 'CodeSystem',
  id,
  name: `Rima${id[0]!.toUpperCase()}${id.slice(1)}`,
  title: `Rima's ${id} codes`,
  status: 'active',
  caseSensitive: true,
  content: 'complete',
  ...system,
}));

/** By the catalogue's spelling. What stands in braces is a remark, and counts as 1. */
const UCUM: Record<string, string> = {
  '': '1',
  '%': '%',
  Hz: 'Hz',
  ms: 'ms',
  s: 's',
  dB: 'dB',
  dBFS: 'dB{FS}',
  '1/s': '/s',
  frames: '{frames}',
  px: '{px}',
  'px/ms': '{px}/ms',
  score: '{score}',
};

/** A unit that is not in the table gets no code, rather than a guessed one. */
export function quantity(value: number, unit: string): Quantity {
  const code = UCUM[unit];
  return { value, unit: unit || '1', ...(code && { system: 'http://unitsofmeasure.org', code }) };
}
