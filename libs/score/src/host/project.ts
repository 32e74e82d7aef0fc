import type { ProjectData } from '../project.js';
import { Misuse, number, whole } from './checks.js';
import { detached, NoteGroup } from './group.js';
import { adopt, Children, handle, Nested } from './handle.js';
import { TimeAxis } from './time-axis.js';
import { Track } from './track.js';

export class Project extends Nested<ProjectData> {
  readonly library: Children<NoteGroup>;
  readonly tracks: Children<Track>;
  /** A run opens the first. */
  undoRecords = 1;
  readonly #time: TimeAxis;

  /** @param fileName Null for a project that a script made, which is not the open one. */
  constructor(
    data: ProjectData,
    private readonly fileName: string | null = null,
  ) {
    super(data);
    const groups = data.library.map((group) => new NoteGroup(group));
    const byId = new Map(groups.map((group) => [group.getUUID(), group]));
    const tracks = data.tracks.map((track) => new Track(track, ({ groupID }) => byId.get(groupID)));
    this.library = new Children<NoteGroup>(this, () => data.library, groups);
    this.tracks = new Children<Track>(this, () => data.tracks, tracks);
    this.#time = adopt(this, new TimeAxis(data.time));
  }

  override isMemoryManaged(): boolean {
    return this.fileName === null;
  }

  getFileName(): string {
    return this.fileName ?? '';
  }

  getTimeAxis(): TimeAxis {
    return this.#time;
  }

  getDuration(): number {
    return this.tracks.items.reduce((end, track) => Math.max(end, track.getDuration()), 0);
  }

  newUndoRecord(): void {
    this.undoRecords++;
  }

  getNumTracks(): number {
    return this.tracks.items.length;
  }

  getTrack(index: unknown): Track {
    return this.tracks.at(index);
  }

  addTrack(given: unknown): number {
    const track = detached(handle(given, Track));
    track.data.dispOrder = 1 + Math.max(...this.tracks.items.map((each) => each.getDisplayOrder()));
    return this.tracks.add(track);
  }

  removeTrack(index: unknown): void {
    const track = this.tracks.at(index);
    if (this.getNumTracks() === 1) throw new Misuse("a project's last track cannot be removed");
    this.tracks.remove(track);
  }

  getNumNoteGroupsInLibrary(): number {
    return this.library.items.length;
  }

  getNoteGroup(indexOrUuid: unknown): NoteGroup | undefined {
    const { items } = this.library;
    if (typeof indexOrUuid !== 'string') return items[number(indexOrUuid)];
    return items.find((group) => group.getUUID() === indexOrUuid);
  }

  addNoteGroup(given: unknown, index?: unknown): number {
    const group = handle(given, NoteGroup);
    if (group.parent === this) return group.getIndexInParent();
    const { length } = this.library.items;
    const wanted =
      index === undefined || whole(index) < 0 ? length : Math.min(whole(index), length);
    return this.library.add(detached(group), wanted);
  }

  removeNoteGroup(index: unknown): void {
    const group = this.library.at(index);
    for (const { references } of this.tracks.items) {
      for (const each of references.items.filter(({ target }) => target === group)) {
        references.remove(each);
      }
    }
    this.library.remove(group);
  }
}

/** The project as a file must hold it: every target in the library, and a tempo and a meter at 0. */
export function completed(project: Project): ProjectData {
  const inLibrary = new Map<NoteGroup, string>();
  for (const { references } of project.tracks.items) {
    for (const reference of [...references.items]) {
      const { target, data } = reference;
      if (target?.alive) {
        if (!inLibrary.has(target)) {
          inLibrary.set(target, project.library.at(project.addNoteGroup(target)).getUUID());
        }
        data.groupID = inLibrary.get(target)!;
      } else if (!data.isInstrumental) references.remove(reference);
    }
  }
  const axis = project.getTimeAxis();
  const { numerator, denominator } = axis.getMeasureMarkAt(0);
  const { tempo, meter } = axis.data;
  if (!tempo[0] || tempo[0].position > 0) axis.addTempoMark(0, axis.getTempoMarkAt(0).bpm);
  if (!meter[0] || meter[0].index > 0) axis.addMeasureMark(0, numerator, denominator);
  return project.data;
}
