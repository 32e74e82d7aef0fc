import { openStored, type AnalysisFiles } from '../stored.js';
import { drawIdentity, drawVerdict, titleOf } from './heading.js';
import { INK, Page } from './page.js';
import { drawParameters, parametersHeight } from './parameters.js';
import { drawPictures } from './pictures.js';
import { drawProvenance, PROVENANCE_TOP } from './provenance.js';
import type { ReportSubject } from './subject.js';

const GAP = 7;
const NO_PICTURES =
  'This analysis is too old for pictures on this page. Analyse the recording again to have them.';

/** One A4 page as a PDF. Each text has a greatest height, and the pictures take the room that is left. */
export async function drawReport(
  subject: ReportSubject,
  files: AnalysisFiles | null,
): Promise<Buffer> {
  const stored = files && (await openStored(files));
  const page = new Page(titleOf(subject));
  const top = drawVerdict(page, subject, drawIdentity(page, subject) + GAP) + GAP;
  const bottom = PROVENANCE_TOP - parametersHeight(page, subject) - 2 * GAP;
  const end = stored
    ? await drawPictures(page, stored, subject.result, top, bottom)
    : page.write(subject.result.recording ? NO_PICTURES : 'The recording is sound alone.', top, {
        colour: INK.muted,
      });
  drawParameters(page, subject, end + GAP);
  drawProvenance(page, subject);
  return page.finish();
}
