import { counted, type ExerciseResult, type Finding, type TakeDescription } from '@rima/contracts';
import { median } from '@rima/signal';

const FAR_CENTS = 200;
const PROCESSING = {
  echoCancellation: 'echo cancelling',
  noiseSuppression: 'noise suppression',
  autoGainControl: 'gain control',
};

type Facts = Pick<ExerciseResult, 'notes' | 'alignment'> & {
  isClipped: boolean;
  hasVoice: boolean;
};

export function findingsOf(
  { processing = [], withModel }: TakeDescription,
  { notes, alignment: { octaves, stretch }, isClipped, hasVoice }: Facts,
): Finding[] {
  const errors = notes.flatMap(({ error }) => error.value ?? []);
  const missed = notes.filter(
    ({ error }) => error.value === null && !/glide|Too short/.test(error.reason),
  );
  const all: [boolean, ...Parameters<typeof finding>][] = [
    [
      !hasVoice,
      'no-voice',
      'unusable',
      'No voice stands out from the background.',
      'Check the microphone, stay silent during the count-in, and record again.',
    ],
    [
      hasVoice && missed.length > 0,
      'notes-missed',
      missed.length > errors.length ? 'review' : 'note',
      `${counted(missed.length, 'note')} of ${notes.length} could not be measured.`,
      'The table of notes gives the reasons.',
    ],
    [
      median(errors.map(Math.abs)) > FAR_CENTS,
      'other-notes',
      'review',
      'Most notes are over two semitones from the model.',
      'Check in the plot that this exercise was sung, in its key and tempo.',
    ],
    [
      stretch < 0.82 || stretch > 1.22,
      'other-tempo',
      errors.length > 1 ? 'review' : 'note',
      `The singing was far ${stretch < 1 ? 'shorter' : 'longer'} than the model.`,
      'Check in the plot that each note lies under its own sound.',
    ],
    [
      octaves !== 0,
      'other-octave',
      'note',
      `It was sung ${counted(Math.abs(octaves), 'octave')} ${octaves > 0 ? 'above' : 'below'} the model.`,
      'Errors are measured from that octave.',
    ],
    [
      isClipped,
      'clipped',
      'review',
      'The sound is clipped, so loud notes read too soft.',
      "Lower the microphone's gain, and record again.",
    ],
    [
      processing.length > 0,
      'processed',
      'review',
      `The browser did not confirm that ${processing.map((name) => PROCESSING[name]).join(', ')} was off.`,
      'Levels may be wrong. Try another browser.',
    ],
    [
      Boolean(withModel),
      'with-model',
      'note',
      'The model played during the take.',
      "Unless it was heard through headphones, its pitch may have been measured as the patient's.",
    ],
  ];
  return all.flatMap(([applies, ...parts]) => (applies ? finding(...parts) : []));
}

export function finding(
  code: string,
  severity: Finding['severity'],
  message: string,
  advice: string,
): Finding {
  return { code, severity, message, advice };
}
