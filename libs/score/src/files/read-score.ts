import { InputError } from '@rima/contracts';
import { unicodeOf } from '@rima/tables/text';
import { MAX_SCORE_BYTES, type Imported } from '../project.js';
import { readMidi } from './midi.js';
import { readMusicXml } from './musicxml.js';
import { readSvp } from './svp.js';

/**
 * An .svp project, a MusicXML score (plain or compressed) or a MIDI file, told apart by content.
 *
 * @throws InputError that names what is wrong with it.
 */
export function readScore(bytes: Uint8Array): Imported {
  if (bytes.length > MAX_SCORE_BYTES) {
    throw new InputError(`The score has ${bytes.length} bytes; the limit is ${MAX_SCORE_BYTES}.`);
  }
  if (bytes.length === 0) throw new InputError('The score is empty (0 bytes).');
  const start = new TextDecoder(unicodeOf(bytes)).decode(bytes.subarray(0, 4096)).trimStart();
  if (start.startsWith('MThd')) return { project: readMidi(bytes), warnings: [] };
  if (start.startsWith('{')) return { project: readSvp(bytes), warnings: [] };
  if (start.startsWith('<') || start.startsWith('PK')) return readMusicXml(bytes);
  throw new InputError('The file is not a score. Rima reads MusicXML, MIDI and .svp projects.');
}
