import {
  formatDay,
  formatValue,
  RATE_SOURCES,
  RESEARCH_NOTICE,
  type Result,
} from '@rima/contracts';
import { INK, PAGE, type Page } from './page.js';
import type { ReportSubject } from './subject.js';

export const PROVENANCE_TOP = PAGE.bottom - 48;

const short = (sha256?: string): string => sha256?.slice(0, 12) ?? 'unknown';

function recordingInWords({ recording, audio, provenance }: Result): string {
  if (!recording) {
    return audio
      ? `Sound at ${audio.sampleRate} Hz, measured from ${audio.startSeconds.toFixed(2)} to ${audio.endSeconds.toFixed(2)} s.`
      : '';
  }
  const { firstFrame, frames, width, height, fps, fpsSource, steadyFrames: steady } = recording;
  const rate =
    fps && fpsSource
      ? `${Number(formatValue(fps))} frames a second (${RATE_SOURCES[fpsSource]})`
      : 'an unknown rate';
  const size = width ? ` of ${width}×${height} pixels` : '';
  const { orientation } = provenance.settings;
  const turned = typeof orientation === 'string' ? `; orientation ${orientation}` : '';
  const measured = steady ? `, measured in ${steady.start}–${steady.end - 1}` : '';
  return `Frames ${firstFrame}–${firstFrame + frames - 1}${size} at ${rate}${measured}${turned}.`;
}

export function drawProvenance(page: Page, { result, analysis }: ReportSubject): void {
  const { inputs, model, software } = result.provenance;
  const checksums = [
    ...inputs.map(({ role, sha256 }) => `${role} ${short(sha256)}`),
    ...(model.sha256 ? [`network ${short(model.sha256)}`] : []),
    `code ${short(software.codeSha256)}`,
  ];
  const lines = [
    recordingInWords(result),
    `Analysis ${analysis.id}, made on ${formatDay(analysis.madeAt.toISOString())} (UTC) by Rima ${software.rima}.`,
    `SHA-256 begins: ${checksums.join(', ')}.`,
  ];
  page.rule(PROVENANCE_TOP);
  lines.forEach((line, i) =>
    page.write(line, PROVENANCE_TOP + 4 + 8.5 * i, { size: 6.5, colour: INK.muted }),
  );
  page.write(RESEARCH_NOTICE, PAGE.bottom - 12, { size: 8, bold: true, align: 'center' });
}
