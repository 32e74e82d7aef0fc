import { compareF0 } from '@rima/acoustics';
import { InputError, type Finding, type FrameRange, type Orientation } from '@rima/contracts';
import { probeVideo, readAudio, readSidecar, type Sidecar, type VideoInfo } from '@rima/media';
import { withNetwork, type Network } from '@rima/segmentation';
import { assemble, type Analysis } from './analysis.js';
import { chooseCaptureRate, requireRate } from './capture-rate.js';
import { measureGlottis } from './glottis-part.js';
import { describeInputs, describeSoftware } from './provenance.js';
import { rangeWithin, segmentSelection, selectionOf, type SegmentOptions } from './selection.js';
import {
  measureSoundOfVideo,
  requireChannel,
  unmeasurableSound,
  withoutSound,
  type SoundOptions,
  type SoundPart,
} from './sound.js';
import type { VideoTiming } from './sync.js';

export interface AnalyzeOptions extends SegmentOptions, SoundOptions {
  readonly video: string;
  /** Without it, the video's own sound, if it has any. */
  readonly audio?: string;
  /** The capture rate. Without it, a sidecar's or a camera's header's. */
  readonly fps?: number;
  /** The frames to measure, in place of the steadiest stretch. */
  readonly steady?: FrameRange;
  readonly orientation?: Orientation;
}

const SYNTHETIC: Finding = {
  code: 'synthetic',
  severity: 'note',
  message: 'This recording is synthetic: it was made by rima phantom.',
  advice: 'No person was recorded: keep it out of any study.',
};

/** With the rate given, a file that only shares a sidecar's name need not stop the analysis. */
async function findSidecar({
  video,
  fps,
}: AnalyzeOptions): Promise<{ sidecar: Sidecar | null; findings: Finding[] }> {
  try {
    const sidecar = await readSidecar(video);
    return { sidecar, findings: sidecar?.synthetic ? [SYNTHETIC] : [] };
  } catch (error) {
    if (fps === undefined || !(error instanceof InputError)) throw error;
    const advice = 'It was not used. Check the capture rate, and the sync if there is audio.';
    return {
      sidecar: null,
      findings: [{ code: 'sidecar-unreadable', severity: 'note', message: error.message, advice }],
    };
  }
}

async function listen(
  video: VideoInfo,
  timing: VideoTiming,
  frames: FrameRange,
  options: AnalyzeOptions,
): Promise<SoundPart> {
  if (options.audio === undefined && !video.hasAudio)
    return withoutSound('The recording has no audio.', options);
  let file;
  try {
    file = await readAudio(options.audio ?? video.path);
  } catch (error) {
    if (options.audio !== undefined) throw error;
    return unmeasurableSound(error, options);
  }
  requireChannel(file, options.channel);
  return measureSoundOfVideo(file, timing, frames, options);
}

/**
 * Segments every frame of a high-speed video, and measures the vibration and the voice.
 *
 * @throws InputError for a file that cannot be read whole, or a setting that does not fit it. A
 * recording that can be read but not measured gives a result, with reasons in place of values.
 */
export function analyzeRecording(options: AnalyzeOptions): Promise<Analysis> {
  return withNetwork(options, (network) => analyzeWith(network, options));
}

async function analyzeWith(loading: Promise<Network>, options: AnalyzeOptions): Promise<Analysis> {
  const { orientation = 'posterior-top', openhsv = false, onProgress } = options;
  requireRate(options.fps);
  onProgress?.({ stage: 'reading', done: 0, total: null });
  const video = await probeVideo(options.video);
  const selection = selectionOf(video, options);
  const { frames, region } = selection;
  const steady = options.steady && rangeWithin('steady stretch', options.steady, frames);
  const { sidecar, findings: sidecarFindings } = await findSidecar(options);
  const rate = chooseCaptureRate({ user: options.fps, sidecar: sidecar?.fps, header: video });
  const { fps } = rate;
  const timing = { frames: video.frames, fps, selection: sidecar?.selection ?? null };
  const sound = await listen(video, timing, steady ?? frames, options);

  const paths = { video: options.video, audio: options.audio, sidecar: sidecar?.path };
  const describing = Promise.all([describeInputs(paths), describeSoftware({ decodes: true })]);
  // A failure is thrown where it is awaited.
  describing.catch(() => undefined);
  const segmentation = await segmentSelection(loading, video, selection, options);
  const network = await loading;
  onProgress?.({ stage: 'measuring', done: 0, total: null });
  const { masks, sides, waveform, unseenPx, findings } = measureGlottis(segmentation, {
    firstFrame: frames.start,
    fps,
    steady,
    orientation,
    region,
    openhsv,
    earlier: rate.findings,
  });

  const [inputs, software] = await describing;
  return assemble(
    { waveform, sound, footage: { video, orientation, masks, sides } },
    {
      findings: [
        ...rate.findings,
        ...findings,
        ...sidecarFindings,
        ...compareF0(sound.parameters['audio.f0']!, waveform.parameters['gaw.f0']!),
      ],
      recording: {
        frames: masks.length,
        firstFrame: frames.start,
        width: video.width,
        height: video.height,
        fps,
        fpsSource: rate.source,
        steadyFrames: waveform.steady,
      },
      provenance: {
        inputs,
        model: network.model,
        software: { ...software, onnxruntime: network.runtime },
        settings: {
          fps,
          frames,
          roi: options.roi ?? null,
          steady: steady ?? null,
          unseenPx,
          orientation,
          channel: options.channel ?? null,
          openhsv,
        },
      },
    },
  );
}
