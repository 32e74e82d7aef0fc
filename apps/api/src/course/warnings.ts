import { counted, formatDay, TASK_NAMES } from '@rima/contracts';
import { mean, sum } from '@rima/signal';
import { valuesOf, type PastSession, type Take } from './history.js';

/** Perturbation and the quotients move with pitch. */
const MOST_SEMITONES = 2;

function pitchWarning(sessions: readonly PastSession[]): string | false {
  const pitches = sessions.flatMap(({ date, takes }) => {
    const values = [valuesOf(takes, 'gaw.f0'), valuesOf(takes, 'audio.f0')].find(
      ({ length }) => length > 0,
    );
    return values ? [{ date, f0: mean(values) }] : [];
  });
  const [low, high] = [pitches.sort((a, b) => a.f0 - b.f0)[0], pitches.at(-1)];
  const semitones = low && high ? 12 * Math.log2(high.f0 / low.f0) : 0;
  const describe = ({ f0, date }: (typeof pitches)[number]): string =>
    `${f0.toFixed(0)} Hz on ${formatDay(date)}`;
  return (
    semitones > MOST_SEMITONES &&
    `The pitch differs by ${semitones.toFixed(1)} semitones (${describe(low!)}, ${describe(high!)}). Other parameters change with pitch alone.`
  );
}

/** What makes these sessions' takes hard to compare. */
export function warningsOn(sessions: readonly PastSession[]): string[] {
  const takes = sessions.flatMap((session) => session.takes);
  const kinds = <Kind>(of: (take: Take) => Kind): Kind[] => [...new Set(takes.map(of))];
  const tasks = kinds(({ task }) => TASK_NAMES[task]);
  const rates = kinds(({ result }) => result.recording?.fps).filter(Boolean);
  const doubtful = takes.filter(({ result }) => result.quality.status === 'review').length;
  const leftOut = sum(sessions.map((session) => session.leftOut));
  const unanalysed = sum(sessions.map((session) => session.unanalysed));
  return [
    tasks.length > 1 &&
      `The voice tasks differ (${tasks.join('; ')}), so a difference need not be a change in the voice.`,
    pitchWarning(sessions),
    kinds(({ versionId }) => versionId).length > 1 &&
      'The analysis versions differ. Analyse the older recordings again before you compare them.',
    rates.length > 1 && `The capture rates differ (${rates.join(', ')} frames a second).`,
    doubtful > 0 &&
      `Included, though the quality verdict asks for a review: ${counted(doubtful, 'recording')}.`,
    leftOut > 0 &&
      `Left out as unusable, rejected by a study, or uploaded twice: ${counted(leftOut, 'recording')}.`,
    unanalysed > 0 &&
      `Left out for lack of a finished analysis: ${counted(unanalysed, 'recording')}.`,
  ].filter((warning) => typeof warning === 'string');
}

/** @param shown The same sessions, each narrowed to one task. */
export function otherTaskWarnings(
  whole: readonly PastSession[],
  shown: readonly PastSession[],
): string[] {
  const { length } = whole.filter(
    ({ takes }, i) => takes.length > 0 && shown[i]!.takes.length === 0,
  );
  return length > 0
    ? [`Left out, since only other voice tasks were recorded: ${counted(length, 'session')}.`]
    : [];
}
