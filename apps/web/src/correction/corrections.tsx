import type { AnalysisSettings, Orientation } from '@rima/contracts';
import type { ReactNode } from 'react';
import { IconButton } from '../ui/icon-button';
import { formatFrames, ORIENTATION_NAMES } from '../ui/words';

interface Props {
  readonly settings: AnalysisSettings;
  readonly shownOrientation: Orientation;
  readonly onChange: (changes: AnalysisSettings) => void;
  readonly onSeek: (frame: number) => void;
}

interface Entry {
  readonly words: string;
  readonly without: AnalysisSettings;
  readonly frame?: number;
}

/** All that the next analysis will heed, earlier corrections too. Each can be taken out. */
export function Corrections({
  settings: { frames, steady, roi, midline, orientation, painted = [] },
  shownOrientation,
  onChange,
  onSeek,
}: Props): ReactNode {
  const entries: (Entry | false | undefined)[] = [
    frames && { words: `Only ${formatFrames(frames)}`, without: { frames: undefined } },
    steady && {
      words: `Measured on ${formatFrames(steady)}`,
      without: { steady: undefined },
      frame: steady.start,
    },
    roi && { words: `Region of ${roi.width} × ${roi.height}`, without: { roi: undefined } },
    midline && {
      words: `Midline set in frame ${midline.frame}`,
      without: { midline: undefined },
      frame: midline.frame,
    },
    orientation &&
      orientation !== shownOrientation && {
        words: ORIENTATION_NAMES[orientation],
        without: { orientation: shownOrientation },
      },
    ...painted.map(({ frame }) => ({
      words: `Painted frame ${frame}`,
      without: {
        painted: painted.length > 1 ? painted.filter((other) => other.frame !== frame) : undefined,
      },
      frame,
    })),
  ];
  return (
    <ul className="chips" aria-label="Corrections">
      {entries.map(
        (entry) =>
          entry && (
            <li key={entry.words}>
              {entry.frame === undefined ? (
                entry.words
              ) : (
                <button className="plain" onClick={() => onSeek(entry.frame!)}>
                  {entry.words}
                </button>
              )}
              <IconButton
                name={`Take out: ${entry.words}`}
                icon="close"
                onClick={() => onChange(entry.without)}
              />
            </li>
          ),
      )}
    </ul>
  );
}
