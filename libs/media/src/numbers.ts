import { InputError } from '@rima/contracts';

export interface NumberCell {
  readonly line: number;
  readonly text: string;
}

type Mark = '.' | ',';

const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const SPELLINGS: Record<Mark, RegExp> = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

function plain(text: string): string {
  return text.replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, '').replace('−', '-');
}

export function looksNumeric(text: string): boolean {
  const spelling = plain(text);
  return SPELLINGS['.'].test(spelling) || SPELLINGS[','].test(spelling);
}

/** The decimal mark, if some cell can be read with only that one. */
export function decimalMark(texts: Iterable<string>): Mark | null {
  for (const text of texts) {
    const spelling = plain(text);
    const [point, comma] = [SPELLINGS['.'].test(spelling), SPELLINGS[','].test(spelling)];
    if (point !== comma) return point ? '.' : ',';
  }
  return null;
}

/** Where no cell settles it, "1,234" is a decimal only if every cell is spelled that way. */
function presumedMark(cells: readonly NumberCell[], usual: Mark): Mark {
  const marked = cells.filter(({ text }) => GROUPED.test(plain(text)));
  const [first] = marked;
  if (!first || (marked.length === cells.length && first.text.includes(usual))) return usual;
  const digits = first.text.split(/[.,]/);
  throw new InputError(
    `Line ${first.line}: "${first.text}" could mean ${digits.join('')} or ${digits.join('.')}. ` +
      'Save the file without thousands separators, or with another number of decimals.',
  );
}

/**
 * A column's numbers. An empty or unreadable cell is refused by its line.
 *
 * @param marks.known The decimal mark that the file has shown to use.
 * @param marks.usual The one that goes with its separator.
 */
export function parseColumn(
  name: string,
  cells: readonly NumberCell[],
  marks: { known: Mark | null; usual: Mark },
  advice = ' Every frame needs a value.',
): Float64Array {
  const mark =
    decimalMark(cells.map(({ text }) => text)) ?? marks.known ?? presumedMark(cells, marks.usual);
  return Float64Array.from(cells, ({ line, text }) => {
    const spelling = plain(text);
    const value = Number(spelling.replaceAll(mark === '.' ? ',' : '.', '').replace(',', '.'));
    if (SPELLINGS[mark].test(spelling) && Number.isFinite(value)) return value;
    const shown = JSON.stringify(text.slice(0, 40));
    const fault = looksNumeric(text)
      ? `is ${shown}, which is out of range or has another decimal mark than the other lines`
      : text
        ? `is ${shown}, not a number`
        : 'has no value';
    throw new InputError(`Line ${line}: ${name} ${fault}.${advice}`);
  });
}
