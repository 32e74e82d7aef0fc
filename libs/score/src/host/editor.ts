import { QUARTER } from '../project.js';
import { number, positive } from './checks.js';
import { Handle } from './handle.js';
import type { Project } from './project.js';
import type { NoteGroupReference } from './reference.js';
import { ArrangementSelectionState, TrackInnerSelectionState } from './selection.js';
import type { Track } from './track.js';

const [WIDTH_PX, HEIGHT_PX] = [1280, 720];
const GRID = QUARTER / 4;

/** A view that nobody sees, for scripts that scroll or measure one. */
class CoordinateSystem extends Handle {
  #left = 0;
  #pxPerBlick = 80 / QUARTER;

  constructor(
    private centre: number,
    private readonly pxPerValue: number,
  ) {
    super();
  }

  getTimeViewRange(): [number, number] {
    return [this.x2t(0), this.x2t(WIDTH_PX)];
  }

  getValueViewRange(): [number, number] {
    return [this.y2v(HEIGHT_PX), this.y2v(0)];
  }

  getTimePxPerUnit(): number {
    return this.#pxPerBlick;
  }

  getValuePxPerUnit(): number {
    return this.pxPerValue;
  }

  setTimeLeft(blick: unknown): void {
    this.#left = number(blick);
  }

  setTimeRight(blick: unknown): void {
    this.#left = number(blick) - WIDTH_PX / this.#pxPerBlick;
  }

  setTimeScale(pxPerBlick: unknown): void {
    this.#pxPerBlick = positive(pxPerBlick);
  }

  setValueCenter(value: unknown): void {
    this.centre = number(value);
  }

  snap(blick: unknown): number {
    return Math.floor(number(blick) / GRID + 0.5) * GRID;
  }

  t2x(blick: unknown): number {
    return (number(blick) - this.#left) * this.#pxPerBlick;
  }

  x2t(x: unknown): number {
    return Math.round(this.#left + number(x) / this.#pxPerBlick);
  }

  v2y(value: unknown): number {
    return HEIGHT_PX / 2 - (number(value) - this.centre) * this.pxPerValue;
  }

  y2v(y: unknown): number {
    return this.centre + (HEIGHT_PX / 2 - number(y)) / this.pxPerValue;
  }
}

export class ArrangementView extends Handle {
  readonly #selection = new ArrangementSelectionState();
  readonly #navigation = new CoordinateSystem(0, 60);

  getSelection(): ArrangementSelectionState {
    return this.#selection;
  }

  getNavigation(): CoordinateSystem {
    return this.#navigation;
  }
}

export class MainEditorView extends Handle {
  readonly #selection = new TrackInnerSelectionState();
  readonly #navigation = new CoordinateSystem(60, 20);

  constructor(
    private readonly project: Project,
    private readonly track: Track,
    private readonly group: NoteGroupReference,
  ) {
    super();
  }

  getCurrentTrack(): Track {
    return this.track.alive ? this.track : this.project.getTrack(0);
  }

  getCurrentGroup(): NoteGroupReference {
    return this.group.alive ? this.group : this.getCurrentTrack().main;
  }

  getSelection(): TrackInnerSelectionState {
    return this.#selection;
  }

  getNavigation(): CoordinateSystem {
    return this.#navigation;
  }
}
