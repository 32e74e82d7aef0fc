import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { create, type Font } from 'fontkit';

const load = (name: string): Buffer =>
  readFileSync(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));

export const FONT_FILES = { regular: load('DejaVuSans'), bold: load('DejaVuSans-Bold') };

const regular = create(FONT_FILES.regular) as Font;
const bold = create(FONT_FILES.bold) as Font;

const isDrawn = (letters: string): boolean =>
  [...letters].every((letter) =>
    [regular, bold].every((font) => font.hasGlyphForCodePoint(letter.codePointAt(0)!)),
  );

export const MISSING_LETTER = /\[U\+[\dA-F]{4,6}\]/;

/**
 * A text on one line, in letters that the font has. One that it lacks is built from its accents,
 * or set in lower case (Georgian capitals); failing that, its Unicode number stands for it.
 */
export function printable(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .normalize('NFC')
    .replace(/[^ -~]/gu, (letter) => {
      const number = letter.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
      return (
        [letter, letter.normalize('NFD'), letter.toLowerCase()].find(isDrawn) ?? `[U+${number}]`
      );
    });
}

/** A line of text as SVG shapes, since a server may have no fonts. `align` is 0 for left and 1 for right. */
export function textShapes(
  text: string,
  { x, y, size, align = 0 }: { x: number; y: number; size: number; align?: number },
): string {
  const scale = size / regular.unitsPerEm;
  let width = 0;
  const shapes = regular.glyphsForString(text).map(({ path, advanceWidth }) => {
    const shape = `<path transform="translate(${width})" d="${path.toSVG()}"/>`;
    width += advanceWidth;
    return shape;
  });
  return `<g transform="matrix(${scale} 0 0 ${-scale} ${x - align * width * scale} ${y})">${shapes.join('')}</g>`;
}
