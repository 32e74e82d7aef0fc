export interface PitchCandidate {
  /** Null or 0 for unvoiced. */
  readonly hz: number | null;
  readonly strength: number;
}

/**
 * One candidate for each frame, such that strengths less the costs of change are greatest (Viterbi).
 * Every frame needs a candidate. The costs are for an octave's jump, and for a change of voicing.
 *
 * Reference: Boersma (1993), Proceedings of the Institute of Phonetic Sciences 17, 97-110.
 */
export function pitchPath<Candidate extends PitchCandidate>(
  frames: readonly (readonly Candidate[])[],
  costs: { readonly octaveJump: number; readonly voicingChange: number },
): Candidate[] {
  const cameFrom: number[][] = [];
  let scores: number[] = [];
  let octaves: number[] = [];
  for (const candidates of frames) {
    const [earlierScores, earlierOctaves] = [scores, octaves];
    const from = candidates.map(() => 0);
    octaves = candidates.map(({ hz }) => Math.log2(hz ?? 0));
    scores = octaves.map((octave, i) => {
      let best = earlierScores.length ? -Infinity : 0;
      for (let j = 0; j < earlierScores.length; j++) {
        const jump = octave === earlierOctaves[j] ? 0 : Math.abs(octave - earlierOctaves[j]!);
        const cost = jump === Infinity ? costs.voicingChange : costs.octaveJump * jump;
        if (earlierScores[j]! - cost <= best) continue;
        best = earlierScores[j]! - cost;
        from[i] = j;
      }
      return best + candidates[i]!.strength;
    });
    cameFrom.push(from);
  }
  const path = new Array<Candidate>(frames.length);
  let chosen = scores.indexOf(Math.max(...scores));
  for (let frame = frames.length - 1; frame >= 0; frame--) {
    path[frame] = frames[frame]![chosen]!;
    chosen = cameFrom[frame]![chosen]!;
  }
  return path;
}
