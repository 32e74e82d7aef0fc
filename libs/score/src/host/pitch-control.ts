import { interpolate, pairsOf } from '../automation.js';
import type { PitchControlData } from '../project.js';
import { expected, number, whole } from './checks.js';
import { Nested, type Children } from './handle.js';

export abstract class PitchControl extends Nested<PitchControlData> {
  clone(): PitchControl {
    return pitchControlOf(structuredClone(this.data));
  }

  getPosition(): number {
    return this.data.pos;
  }

  setPosition(position: unknown): void {
    this.data.pos = whole(position);
    (this.list as Children<PitchControl> | undefined)?.moved(this);
  }

  getPitch(): number {
    return this.data.pitch;
  }

  setPitch(pitch: unknown): void {
    this.data.pitch = number(pitch);
  }
}

class PitchControlPoint extends PitchControl {}

class PitchControlCurve extends PitchControl {
  getPoints(): [number, number][] {
    return pairsOf(this.data.points ?? []);
  }

  setPoints(points: unknown): void {
    if (!Array.isArray(points) || !points.every(Array.isArray)) {
      expected('a list of [blicks, semitones]', points);
    }
    this.data.points = points
      .map(([position, value]): [number, number] => [whole(position), number(value)])
      .sort((a, b) => a[0] - b[0])
      .flat();
  }

  /** The time and the pitch are the group's, with the anchor included. */
  getValueAt(time: unknown): number {
    const { points, pos, pitch } = this.data;
    return pitch + (points?.length ? interpolate(points, 'linear', number(time) - pos) : 0);
  }
}

export function pitchControlOf(data: PitchControlData): PitchControl {
  return data.type === 'curve' ? new PitchControlCurve(data) : new PitchControlPoint(data);
}
