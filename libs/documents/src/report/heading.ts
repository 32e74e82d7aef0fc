import { counted, DIAGNOSES, formatDay, SEXES, TASK_NAMES } from '@rima/contracts';
import type { Finding, Quality } from '@rima/contracts';
import { sum } from '@rima/signal';
import { MISSING_LETTER, printable } from '../fonts.js';
import { INK, PAGE, type Page } from './page.js';
import type { ReportSubject } from './subject.js';

const VERDICTS: Record<Quality['status'], readonly [words: string, ink: string, ground: string]> = {
  good: ['Good quality', '#00573f', '#e2f3ec'],
  review: ['Needs review before its values are used', '#6b4200', '#fdf0d5'],
  unusable: ['Unusable', '#8f1d14', '#fbe4e1'],
};
const SEVERITIES = { unusable: 'Unusable', review: 'Review', note: 'Note' };
const FINDINGS = { height: 105, indent: 46, gap: 1.5, rest: 10 };

const wordFor = (words: Record<string, string>, id: string): string => words[id] ?? id;
const inLine = (...parts: (string | false | null)[]): string => parts.filter(Boolean).join('  ·  ');

export function titleOf({ result }: ReportSubject): string {
  return result.recording
    ? 'High-speed videoendoscopy of the larynx'
    : 'Acoustic analysis of the voice';
}

/** Returns where it ends. */
export function drawIdentity(page: Page, subject: ReportSubject): number {
  const { site, patient, session } = subject;
  const { name, birthDate, sex, recordNumber } = patient;
  page.write(titleOf(subject), PAGE.top, {
    size: 9,
    bold: true,
    width: 230,
  });
  const corner = { x: PAGE.left + 230, width: PAGE.width - 230, align: 'right' } as const;
  page.write(site, PAGE.top, { ...corner, size: 9, colour: INK.muted, mostHeight: 12 });
  page.rule(PAGE.top + 15, INK.text);

  let y = page.write(name, PAGE.top + 21, { size: 15, bold: true, mostHeight: 36 });
  const born = birthDate ? `Born ${formatDay(birthDate)}` : 'Birth date not given';
  const person = inLine(born, sex && wordFor(SEXES, sex), recordNumber && `Record ${recordNumber}`);
  y = page.write(person, y + 2, { size: 9, mostHeight: 22 });
  const diagnoses = session.diagnoses.map((id) => wordFor(DIAGNOSES, id)).join('; ');
  const visit = inLine(
    `Session of ${formatDay(session.date)}`,
    wordFor(TASK_NAMES, session.task),
    diagnoses,
  );
  y = page.write(visit, y + 2, { size: 9, mostHeight: 22 });
  if (!MISSING_LETTER.test(printable(site + name + recordNumber))) return y;
  const missing = '[U+…] is the Unicode number of a letter that this page cannot print.';
  return page.write(missing, y + 2, { size: 7, colour: INK.muted });
}

/** With their advice if there is room; else without it; else the gravest, and how many are left. */
function drawFindings(page: Page, findings: readonly Finding[], top: number): number {
  const column = { x: PAGE.left + FINDINGS.indent, width: PAGE.width - FINDINGS.indent };
  const worded = (withAdvice: boolean): string[] =>
    findings.map(({ message, advice }) => (withAdvice ? `${message} ${advice}` : message));
  const layouts = [
    { size: 7.5, texts: worded(true) },
    { size: 6.5, texts: worded(true) },
    { size: 6.5, texts: worded(false) },
  ].map(({ size, texts }) => {
    const heights = texts.map((text) => page.measure(text, { ...column, size }) + FINDINGS.gap);
    return { size, texts, heights, fits: sum(heights) <= FINDINGS.height };
  });
  const { size, texts, heights, fits } = layouts.find(({ fits }) => fits) ?? layouts.at(-1)!;
  let y = top;
  for (const [i, { severity }] of findings.entries()) {
    const room = top + FINDINGS.height - (fits ? 0 : FINDINGS.rest) - y;
    if (!fits && i > 0 && heights[i]! > room) {
      const rest = `And ${counted(findings.length - i, 'more finding')}: see the analysis in Rima.`;
      return page.write(rest, y, { ...column, size, bold: true });
    }
    const colour = severity === 'note' ? INK.muted : VERDICTS[severity][1];
    page.write(SEVERITIES[severity], y, { size, bold: true, colour, width: FINDINGS.indent });
    y = page.write(texts[i]!, y, { ...column, size, mostHeight: room }) + FINDINGS.gap;
  }
  return y;
}

/** Returns where it ends. */
export function drawVerdict(page: Page, { result, analysis }: ReportSubject, top: number): number {
  const [words, colour, ground] = VERDICTS[result.quality.status];
  const verdict = inLine(
    words,
    analysis.isSynthetic && 'Synthetic: no person was recorded',
    analysis.isRejected && 'Rejected by a study',
    analysis.isReplaced && 'Replaced by a newer analysis',
  );
  page.pdf.roundedRect(PAGE.left, top, PAGE.width, 17, 2).fill(ground);
  page.write(verdict, top + 3.3, {
    x: PAGE.left + 6,
    width: PAGE.width - 12,
    size: 9,
    bold: true,
    colour,
  });
  return drawFindings(page, result.quality.findings, top + 21);
}
