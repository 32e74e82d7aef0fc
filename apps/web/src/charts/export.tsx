import type { MouseEvent, ReactNode } from 'react';
import { save, saveCanvas } from '../ui/save';

const STYLES = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linejoin',
  'opacity',
  'font-size',
  'font-weight',
];
const PNG_SCALE = 3;
const HEAD = 26;

/** The plot as a file of its own: on white whatever the theme, with its title and both axes. */
function standAlone(
  figure: Element,
  title: string,
): { text: string; width: number; height: number } {
  const svg = figure
    .querySelector<SVGSVGElement>('svg[role=img]')!
    .cloneNode(true) as SVGSVGElement;
  const stage = Object.assign(document.createElement('div'), { className: 'light chart exported' });
  document.body.append(stage);
  stage.append(svg);
  for (const element of svg.querySelectorAll('*')) {
    const style = getComputedStyle(element);
    for (const name of STYLES) element.setAttribute(name, style.getPropertyValue(name));
  }
  stage.remove();

  const [width, height] = [
    svg.width.baseVal.value + 8,
    Number(svg.dataset.fullHeight ?? svg.height.baseVal.value) + HEAD,
  ];
  const part = (tag: string, attributes: object): Element => {
    const element = tag === 'svg' ? svg : document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes))
      element.setAttribute(name, String(value));
    return element;
  };
  part('svg', {
    width,
    height,
    viewBox: `0 ${-HEAD} ${width} ${height}`,
    'font-family': 'Helvetica, Arial, sans-serif',
  });
  const heading = Object.assign(
    part('text', { x: 8, y: -10, 'font-size': 13, 'font-weight': 600 }),
    { textContent: title },
  );
  svg.prepend(part('rect', { y: -HEAD, width, height, fill: '#fff' }), heading);
  return { text: new XMLSerializer().serializeToString(svg), width, height };
}

async function savePlot(
  { currentTarget }: MouseEvent,
  title: string,
  format: 'SVG' | 'PNG',
): Promise<void> {
  const { text, width, height } = standAlone(currentTarget.closest('figure, .card')!, title);
  const name = `${title
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .replaceAll(' ', '-')}.${format.toLowerCase()}`;
  if (format === 'SVG') return save(new Blob([text], { type: 'image/svg+xml' }), name);
  const image = Object.assign(new Image(), {
    src: `data:image/svg+xml,${encodeURIComponent(text)}`,
  });
  await image.decode();
  const canvas = Object.assign(document.createElement('canvas'), {
    width: PNG_SCALE * width,
    height: PNG_SCALE * height,
  });
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  saveCanvas(canvas, name);
}

/** Saves the plot in the figure or card around it. */
export function SavePlot({ title }: { title: string }): ReactNode {
  return (
    <span className="save-plot">
      {(['SVG', 'PNG'] as const).map((format) => (
        <button
          key={format}
          className="plain"
          aria-label={`Save ${title} as ${format}`}
          onClick={(event) => void savePlot(event, title, format)}
        >
          {format}
        </button>
      ))}
    </span>
  );
}
