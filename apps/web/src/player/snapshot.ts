import { RESEARCH_NOTICE, type Orientation } from '@rima/contracts';
import { saveCanvas } from '../ui/save';
import { filterOf, placement, sideMarks } from './look';
import type { Player } from './player';

const SIZE = { width: 1000, height: 1000 };
const FOOT = 40;

/** The screen as it is, with the frame's number, and without the patient's name. */
export function saveSnapshot(
  { film, state: { shown, look } }: Player,
  orientation: Orientation,
): void {
  if (!shown) return;
  const canvas = Object.assign(document.createElement('canvas'), {
    width: SIZE.width,
    height: SIZE.height + FOOT,
  });
  const context = canvas.getContext('2d')!;
  const matrix = placement(film, SIZE, look);
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.save();
  context.filter = filterOf(look);
  context.setTransform(matrix);
  context.drawImage(shown.picture, 0, 0, film.width, film.height);
  context.restore();

  const stroke = (path: string, colour: string): void => {
    const placed = new Path2D();
    placed.addPath(new Path2D(path), matrix);
    Object.assign(context, { strokeStyle: colour, lineWidth: 2.5, lineJoin: 'round' }).stroke(
      placed,
    );
  };
  if (look.hasOutline)
    for (const points of shown.outline?.polygons ?? []) stroke(`M${points.join(' ')}z`, '#3dffa8');
  context.setLineDash([6, 8]);
  if (look.hasMidline && shown.outline?.midline)
    stroke(`M${shown.outline.midline.join(' ')}`, '#fff');

  const marks = sideMarks(orientation, look.turn, SIZE);
  for (const { x, y } of marks) context.fillRect(x - 18, y - 18, 36, 36);
  context.fillRect(0, SIZE.height, SIZE.width, FOOT);
  Object.assign(context, {
    fillStyle: '#fff',
    textAlign: 'center',
    textBaseline: 'middle',
    font: 'bold 26px sans-serif',
  });
  for (const { letter, x, y } of marks) context.fillText(letter, x, y);
  const frame = film.firstFrame + shown.index;
  context.font = '16px sans-serif';
  context.fillText(`Frame ${frame} · ${RESEARCH_NOTICE}`, SIZE.width / 2, SIZE.height + FOOT / 2);
  saveCanvas(canvas, `frame-${frame}.png`);
}
