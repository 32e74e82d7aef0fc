import { rangeWithin, type FrameRange } from '@rima/contracts';
import { readAudio, readWaveform } from '@rima/media';
import { assemble, type Analysis } from './analysis.js';
import { chooseCaptureRate, requireRate } from './capture-rate.js';
import { describeInput, describeSoftware } from './provenance.js';
import { measureSound, type SoundOptions } from './sound.js';
import { measureVibration } from './vibration.js';

export interface WaveformFileOptions {
  /** Without it, the rate of the file's time column. */
  readonly fps?: number;
  readonly column?: string;
  /** Rows of data, counted from 0. */
  readonly steady?: FrameRange;
  /** The area under which a slit may have read as closed. */
  readonly unseenPx?: number;
  readonly openhsv?: boolean;
}

export interface AudioFileOptions extends SoundOptions {
  readonly seconds?: { readonly start: number; readonly end: number };
}

/** The parameters of a glottal area waveform in a CSV file. */
export async function measureWaveformFile(
  path: string,
  options: WaveformFileOptions = {},
): Promise<Analysis> {
  const { column, unseenPx = 0, openhsv = false } = options;
  requireRate(options.fps);
  const { fps: timeColumn, findings, ...areas } = await readWaveform(path, { column });
  const frames = areas.areaPx.length;
  const steady =
    options.steady && rangeWithin('steady stretch', options.steady, { start: 0, end: frames });
  const rate = chooseCaptureRate({ user: options.fps, timeColumn });
  const { fps } = rate;
  const waveform = measureVibration(areas, {
    firstFrame: 0,
    fps,
    steady,
    unseenPx,
    openhsv: openhsv ? areas : undefined,
    earlier: rate.findings,
  });
  return assemble(
    { waveform },
    {
      findings: [...findings, ...rate.findings],
      recording: {
        frames,
        firstFrame: 0,
        fps,
        fpsSource: rate.source,
        steadyFrames: waveform.steady,
      },
      provenance: {
        inputs: [await describeInput('waveform', path)],
        model: {},
        software: await describeSoftware({ decodes: false }),
        settings: { fps, column: column ?? null, steady: steady ?? null, unseenPx, openhsv },
      },
    },
  );
}

/** The parameters of a sustained vowel in a sound file. */
export async function measureAudioFile(
  path: string,
  options: AudioFileOptions = {},
): Promise<Analysis> {
  const { channel = null, seconds = null, openhsv = false } = options;
  return assemble(
    { sound: measureSound(await readAudio(path), options) },
    {
      findings: [],
      provenance: {
        inputs: [await describeInput('audio', path)],
        model: {},
        software: await describeSoftware({ decodes: true }),
        settings: { channel, seconds, openhsv },
      },
    },
  );
}
