import { InputError } from '@rima/contracts';
import { z } from 'zod';
import { DEFINITIONS, pairsOf } from '../automation.js';
import {
  allGroups,
  automationSchema,
  newReference,
  projectSchema,
  type GroupData,
  type ProjectData,
} from '../project.js';
import { parseJson, unicodeText } from './text.js';

type Loose = Record<string, unknown>;
const isObject = (value: unknown): value is Loose =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function check<T>(schema: z.ZodType<T>, value: unknown, within: PropertyKey[] = []): T {
  const issue = schema.safeParse(value).error?.issues[0];
  // The value itself goes on, since the parsed copy lacks its unknown keys.
  if (!issue) return value as T;
  const place = z.core.toDotPath([...within, ...issue.path]);
  throw new InputError(`The project is not valid at ${place}: ${issue.message}.`);
}

/** Programs that export .svp leave out what is empty. */
function fillGaps(root: Loose): void {
  const objectsIn = (list: unknown): Loose[] => (Array.isArray(list) ? list.filter(isObject) : []);
  root.library ??= [];
  for (const group of objectsIn(root.library)) group.notes ??= [];
  for (const track of objectsIn(root.tracks)) {
    track.groups ??= [];
    if (!isObject(track.mainGroup)) continue;
    track.mainGroup.notes ??= [];
    track.mainRef ??= newReference(String(track.mainGroup.uuid));
  }
}

function sortPoints(owner: { points?: number[] }): void {
  const { points = [] } = owner;
  if (points.every((x, i) => i % 2 || i < 2 || points[i - 2]! <= x)) return;
  owner.points = pairsOf(points)
    .sort((a, b) => a[0] - b[0])
    .flat();
}

function putInOrder(group: GroupData, place: PropertyKey[]): void {
  group.notes.sort((a, b) => a.onset - b.onset);
  group.pitchControls?.sort((a, b) => a.pos - b.pos).forEach(sortPoints);
  const known = Object.entries(group.parameters ?? {}).filter(([name]) =>
    DEFINITIONS.some(({ typeName }) => typeName === name),
  );
  const curves = { parameters: known, vocalModes: Object.entries(group.vocalModes ?? {}) };
  for (const [key, entries] of Object.entries(curves)) {
    for (const [name, data] of entries)
      sortPoints(check(automationSchema, data, [...place, key, name]));
  }
}

/** A file may hold several documents with a NUL between them; the highest version is read. */
export function readSvp(bytes: Uint8Array): ProjectData {
  const version = (root: Loose): number => (typeof root.version === 'number' ? root.version : 0);
  const [root] = unicodeText(bytes, 'project')
    .split('\0')
    .filter((text) => text.trim())
    .map((text) => parseJson(text, 'project'))
    .filter(isObject)
    .sort((a, b) => version(b) - version(a));
  if (!root || !('tracks' in root)) {
    throw new InputError('The file is JSON, but not an .svp project: it has no "tracks".');
  }
  fillGaps(root);
  const project = check(projectSchema, root);
  project.time.tempo.sort((a, b) => a.position - b.position);
  project.time.meter.sort((a, b) => a.index - b.index);
  allGroups(project).forEach((group, i) => {
    const { length } = project.tracks;
    putInOrder(group, i < length ? ['tracks', i, 'mainGroup'] : ['library', i - length]);
  });
  const ids = new Set(project.library.map(({ uuid }) => uuid));
  project.tracks.forEach(({ groups }, track) => {
    const lost = groups.findIndex(
      ({ groupID, isInstrumental }) => !isInstrumental && !ids.has(groupID),
    );
    if (lost < 0) return;
    throw new InputError(
      `The project is not valid at tracks[${track}].groups[${lost}]: its library has no group ${groups[lost]!.groupID}.`,
    );
  });
  return project;
}

export function writeSvp(project: ProjectData): string {
  return JSON.stringify(project);
}
