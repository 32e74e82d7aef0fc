import { isPause, type Label, lengthOf, ticksOf } from './labels.js';
import type { Settings } from './settings.js';

export interface Segment {
  readonly labels: readonly Label[];
  /** Whether the longest length had to be relaxed, as there was no pause to cut at. */
  readonly relaxed: boolean;
}

const coreOf = (run: readonly Label[]): number => run.at(-1)!.start - run[0]!.end;

/** Trims the two outer pauses, the longer first, until a run whose core fits is short enough. */
function fit(run: readonly Label[], longest: number): readonly Label[] {
  if (lengthOf(run) <= longest) return run;
  const spare = longest - coreOf(run);
  if (spare === 0) return run.slice(1, -1);
  const [first, last] = [run[0]!, run.at(-1)!];
  const lead = Math.min(lengthOf([first]), Math.max(spare / 2, spare - lengthOf([last])));
  return run
    .with(0, { ...first, start: first.end - lead })
    .with(-1, { ...last, end: last.start + spare - lead });
}

/** Cuts labels at their pauses. Neighbouring segments share the pause between them. */
export function cutSegments(
  labels: readonly Label[],
  settings: Pick<Settings, 'maxLength' | 'maxLengthRelaxationFactor' | 'maxSilences'>,
): Segment[] {
  const longest = ticksOf(settings.maxLength);
  const relaxation = ticksOf(settings.maxLengthRelaxationFactor);
  const pauses = labels.flatMap((label, i) => (isPause(label) ? [i] : []));
  const segments: Segment[] = [];
  for (let from = 0, to = 1; to < pauses.length; from = to++) {
    const run = (): Label[] => labels.slice(pauses[from], pauses[to]! + 1);
    const length = (): number => labels[pauses[to]!]!.end - labels[pauses[from]!]!.start;
    while (to - from <= settings.maxSilences && to + 1 < pauses.length && length() <= longest) to++;
    if (coreOf(run()) > longest && to - from > 1) to--;
    const excess = coreOf(run()) - longest;
    // A relaxed length always leaves some room for the pauses.
    const retries = excess > 0 ? Math.floor(excess / relaxation) + 1 : 0;
    segments.push({ labels: fit(run(), longest + retries * relaxation), relaxed: retries > 0 });
  }
  return segments;
}
