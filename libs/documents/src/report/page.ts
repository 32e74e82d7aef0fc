import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { FONT_FILES, printable } from '../fonts.js';

/** A4, in points. */
export const PAGE = { left: 40, width: 515, top: 30, bottom: 816 };
export const INK = { text: '#1b1f24', muted: '#555d68', rule: '#c5cad1', shade: '#f1f3f5' };

const LEAST_SIZE = 5;

export interface TextStyle {
  readonly x?: number;
  readonly width?: number;
  readonly size?: number;
  readonly bold?: boolean;
  readonly colour?: string;
  readonly align?: 'left' | 'center' | 'right';
  /** A longer text is set smaller, and at last cut with an ellipsis. One line unless given. */
  readonly mostHeight?: number;
}

/** One page, on which no text can run over onto another. */
export class Page {
  readonly pdf: PDFKit.PDFDocument;

  constructor(title: string) {
    const info = { Title: title, Creator: 'Rima' };
    this.pdf = new PDFDocument({ size: 'A4', margin: 0, lang: 'en-GB', info });
    for (const [name, file] of Object.entries(FONT_FILES)) this.pdf.registerFont(name, file);
  }

  /** The height of a text at its full size. */
  measure(text: string, { width = PAGE.width, size = 8, bold }: TextStyle = {}): number {
    this.pdf.font(bold ? 'bold' : 'regular').fontSize(size);
    return this.pdf.heightOfString(printable(text), { width });
  }

  /** Returns where the text ends. */
  write(text: string, y: number, style: TextStyle = {}): number {
    const { x = PAGE.left, width = PAGE.width, colour = INK.text, align } = style;
    let { size = 8 } = style;
    const height = style.mostHeight ?? 1.2 * size;
    while (this.measure(text, { ...style, size }) > height && size > LEAST_SIZE) size -= 0.25;
    const needed = this.measure(text, { ...style, size });
    const limit = needed > height ? { height, ellipsis: true } : { height: 2 * needed + size };
    this.pdf.fillColor(colour).text(printable(text), x, y, { width, align, ...limit });
    return y + Math.min(height, needed);
  }

  rule(y: number, colour = INK.rule): void {
    this.pdf
      .moveTo(PAGE.left, y)
      .lineTo(PAGE.left + PAGE.width, y)
      .lineWidth(0.5)
      .stroke(colour);
  }

  finish(): Promise<Buffer> {
    this.pdf.end();
    return buffer(this.pdf);
  }
}
