import { RATE_SOURCES, type Finding, type Quality, type Result } from '@rima/contracts';
import type { Analysis } from '../analysis.js';
import type { Pictures } from '../output/pictures.js';
import { markup, type Html } from './html.js';
import { headlineCards, parameterTables } from './parameter-tables.js';
import { soundSection } from './sound-section.js';
import { STYLE } from './style.js';
import { vibrationSection } from './vibration-section.js';

const VERDICTS: Record<Quality['status'], string> = {
  good: 'Good: no check asks for a review',
  review: 'Review this recording before you use its values',
  unusable: 'Unusable',
};

function findingItem({ severity, message, advice, frames }: Finding): Html {
  const where = frames && ` (Frames ${frames.start} to ${frames.end - 1}.)`;
  return markup`<li>${severity === 'note' && 'Note: '}${message}${where} <span class="muted">${advice}</span></li>`;
}

function summary({ recording, audio }: Result): string {
  const parts: string[] = [];
  if (recording) {
    const { frames, width, height, fps, fpsSource, steadyFrames: steady } = recording;
    const rate =
      fps && fpsSource ? `${fps} a second (${RATE_SOURCES[fpsSource]})` : 'an unknown rate';
    parts.push(`${frames} frames${width ? ` of ${width}×${height}` : ''} at ${rate}.`);
    if (steady) parts.push(`Measured on frames ${steady.start} to ${steady.end - 1}.`);
  }
  if (audio) {
    const { channel, sampleRate, startSeconds, endSeconds, firstFrameSample } = audio;
    const sync = firstFrameSample === null ? '' : ', synchronised with the video';
    parts.push(
      `Audio: channel ${channel} at ${sampleRate} Hz, ${startSeconds.toFixed(3)} to ${endSeconds.toFixed(3)} s${sync}.`,
    );
  }
  return parts.join(' ');
}

function provenanceTable({ provenance: { inputs, model, software, settings } }: Result): Html {
  const listed = (facts: object): string =>
    Object.entries(facts)
      .map(
        ([name, value]) => `${name} ${typeof value === 'string' ? value : JSON.stringify(value)}`,
      )
      .join(', ');
  const rows = [
    ...inputs.map(({ role, ...facts }) => [role, listed(facts)]),
    ...Object.entries({ model, software, settings }).map(([name, facts]) => [name, listed(facts)]),
  ];
  return markup`<h2>Provenance</h2><table class="muted">${rows.map(([name, facts]) => facts && markup`<tr><th>${name}</th><td>${facts}</td></tr>`)}</table>`;
}

/** One file, with no script and nothing fetched. */
export async function renderReport(analysis: Analysis, pictures: Pictures | null): Promise<string> {
  const { result } = analysis;
  const { status, findings } = result.quality;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Rima report</title><style>${STYLE}</style></head><body>
<h1>Rima report</h1><p class="muted">${result.notice}</p><p>${summary(result)}</p>
<div class="verdict ${status}"><b>${VERDICTS[status]}</b>${findings.length > 0 && markup`<ul>${findings.map(findingItem)}</ul>`}</div>
${headlineCards(result)}
${vibrationSection(analysis, pictures)}
${await soundSection(analysis.sound)}
${parameterTables(result)}
${provenanceTable(result)}
</body></html>
`.text;
}
