import { runFfmpeg } from '@rima/media';

/** A device's id for ffmpeg, and its name for people. */
export type Devices = Record<string, string>;

interface System {
  readonly listing: string[];
  parse(text: string): Devices;
  input(device: string, sampleRate: string): string[];
}

const asDevices = (names: string[]): Devices =>
  Object.fromEntries(names.map((name) => [name, name]));
const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => match[1]!);

const ALSA: System = {
  listing: ['-sources', 'alsa'],
  parse: (text) =>
    Object.fromEntries(
      [...text.matchAll(/^[ *] (\S+) \[(.*)\]/gm)]
        .filter(([, id]) => id !== 'null')
        .map(([, id, name]) => [id!, `${name} (${id})`]),
    ),
  input: (device, rate) => [
    ...['-f', 'alsa', '-sample_rate', rate, '-channels', '2', '-i', device || 'default'],
  ],
};

const DIRECT_SHOW: System = {
  listing: ['-f', 'dshow', '-list_devices', 'true', '-i', 'dummy'],
  // ffmpeg 5 marks each device with its kind; older ones list the kinds under headings.
  parse: (text) =>
    asDevices([
      ...captures(text, /\] +"(.+)" \([^)]*audio[^)]*\)/g),
      ...captures(text.split('DirectShow audio devices')[1] ?? '', /\] +"(.+)"\s*$/gm),
    ]),
  input: (device, rate) => [
    ...['-f', 'dshow', '-sample_rate', rate, '-channels', '2', '-audio_buffer_size', '50'],
    ...['-i', `audio=${device}`],
  ],
};

const AV_FOUNDATION: System = {
  listing: ['-f', 'avfoundation', '-list_devices', 'true', '-i', ''],
  parse: (text) => asDevices(captures(text.split('audio devices')[1] ?? '', /\] \[\d+\] (.+)/g)),
  input: (device) => ['-f', 'avfoundation', '-i', `:${device || 'default'}`],
};

const system = { win32: DIRECT_SHOW, darwin: AV_FOUNDATION }[process.platform as string] ?? ALSA;

export async function listDevices(): Promise<Devices> {
  const { log, output } = await runFfmpeg(system.listing);
  return system.parse(`${output.toString()}\n${log}`);
}

/** With no device named, the system's default; DirectShow has none, so there it is the first. */
export async function deviceArguments(device: string, sampleRate: number): Promise<string[]> {
  const [first = ''] = !device && system === DIRECT_SHOW ? Object.keys(await listDevices()) : [];
  return system.input(device || first, String(sampleRate));
}
