import type { AnalysisSummary } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { counted, formatFrames, formatMoment, formatRate, ORIENTATION_NAMES } from '../ui/words';
import { Reviews, StatusBadge } from './status';

function describe({
  fps,
  orientation,
  frames,
  steady,
  openhsv,
  ignoreAudio,
  roi,
  midline,
  painted,
}: AnalysisSummary['settings']): string {
  const choices = [
    fps && formatRate(fps),
    orientation && ORIENTATION_NAMES[orientation],
    frames && `Only ${formatFrames(frames)}`,
    steady && `Measured on ${formatFrames(steady)}`,
    roi && 'In a region',
    midline && 'Midline moved',
    painted?.length && counted(painted.length, 'painted frame'),
    openhsv && "With OpenHSV's definitions",
    ignoreAudio && 'Without the audio file',
  ];
  return choices.filter(Boolean).join(' · ') || 'Default settings';
}

function describeVoice({ seconds, openhsv }: AnalysisSummary['settings']): string {
  const stretch = seconds ? `From ${seconds.start} to ${seconds.end} s` : 'All the phonation';
  return openhsv ? `${stretch} · With OpenHSV's definitions` : stretch;
}

export function History({
  hasVideo,
  analyses,
  shownId,
}: {
  analyses: readonly AnalysisSummary[];
  shownId: string;
  hasVideo: boolean;
}): ReactNode {
  return (
    <table>
      <tbody>
        {analyses.map((analysis) => {
          const { id, recordingId, createdAt, settings } = analysis;
          return (
            <tr key={id}>
              <td>
                {id === shownId ? (
                  `${formatMoment(createdAt)} (shown)`
                ) : (
                  <Link href={`/recordings/${recordingId}?analysis=${id}`}>
                    {formatMoment(createdAt)}
                  </Link>
                )}
                <small>{(hasVideo ? describe : describeVoice)(settings)}</small>
                <Reviews analysis={analysis} />
              </td>
              <td className="number">
                <StatusBadge analysis={analysis} />
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
