import { InputError, type Size } from '@rima/contracts';
import type { Audio } from '@rima/media';
import { datasetOf, rowOf, type Dataset } from '../hdf5/dataset.js';
import { membersOf, readObject, readRoot, textAttribute } from '../hdf5/objects.js';
import type { Hdf5Object } from '../hdf5/objects.js';
import { damaged, foreign, withSource, type Source } from '../hdf5/source.js';
import { readPickledArrays } from './pickle.js';

const MOST_MAPS = 100_000;
const MOST_MAP_VALUES = 2000 * 2000;
const MOST_SAMPLES = 100_000_000;

/** For each pixel, row by row, the chance that it is glottis. */
export interface ProbabilityMap extends Size {
  readonly data: Float32Array;
}

function memberOfRoot(source: Source, name: string): Hdf5Object {
  const address = membersOf(source, readRoot(source))?.get(name);
  if (address === undefined) throw foreign(`it has no /${name}`);
  return readObject(source, address);
}

function floatsOf({ type, read }: Dataset): Float32Array {
  if (type !== '<f4' && type !== '<f8')
    throw foreign(`its numbers are of type ${JSON.stringify(type)}, not floats`);
  const { buffer, byteOffset, length } = read();
  return type === '<f4'
    ? new Float32Array(buffer, byteOffset, length / 4)
    : Float32Array.from(new Float64Array(buffer, byteOffset, length / 8));
}

function toMap(dataset: Dataset & { isFortran?: boolean }): ProbabilityMap {
  const [height, width, ...more] = dataset.shape.filter((size) => size > 1);
  if (!height || !width || more.length > 0 || height * width > MOST_MAP_VALUES)
    throw foreign(`a mask has the shape ${dataset.shape.join('×')}`);
  const stored = floatsOf(dataset);
  const data = dataset.isFortran
    ? stored.map((_, i) => stored[(i % width) * height + Math.floor(i / width)]!)
    : stored;
  return { width, height, data };
}

function listMaps(source: Source): (() => ProbabilityMap)[] {
  const object = memberOfRoot(source, 'segmentation');
  const members = membersOf(source, object);
  if (!members) {
    const dataset = datasetOf(source, object, 1);
    if (dataset.type !== 'row') throw foreign('/segmentation is no list');
    return readPickledArrays(source, rowOf(source, dataset)).map(
      ({ data, ...array }) =>
        () =>
          toMap({ ...array, read: () => source.read(data.start, data.length) }),
    );
  }
  if (textAttribute(object, 'TITLE') !== `list:${members.size}`)
    throw damaged(`/segmentation has ${members.size} masks, which is not what its title says`);
  return Array.from({ length: members.size }, (_, i) => () => {
    const address = members.get(`i${i}`);
    if (address === undefined) throw damaged(`mask ${i} is missing`);
    return toMap(datasetOf(source, readObject(source, address), MOST_MAP_VALUES));
  });
}

/** Gives `use` a function for each frame of a `.segmentation` file, which reads that frame alone. */
export function withMaps<Value>(
  path: string,
  use: (maps: readonly (() => ProbabilityMap)[]) => Value,
): Promise<Value> {
  return withSource(path, (source) => {
    const maps = listMaps(source);
    if (maps.length > MOST_MAPS)
      throw new InputError(`The file has ${maps.length} masks; the limit is ${MOST_MAPS}.`);
    return use(maps);
  });
}

/** The `.audio` file: a copy of the WAV, without its rate. */
export function readAudioCopy(path: string, sampleRate: number): Promise<Audio> {
  return withSource(path, (source) => {
    const dataset = datasetOf(source, memberOfRoot(source, 'audio'), MOST_SAMPLES);
    const [length = 0, count = 1, ...more] = dataset.shape;
    if (count > 8 || more.length > 0) throw foreign(`/audio is ${dataset.shape.join('×')}`);
    const samples = floatsOf(dataset);
    const channels = Array.from({ length: count }, (_, channel) =>
      new Float32Array(length).map((_, i) => samples[i * count + channel]!),
    );
    return { sampleRate, channels };
  });
}
