import { isDeepStrictEqual } from 'node:util';
import { compareF0 } from '@rima/acoustics';
import { InputError, rangeWithin, requireCorrectionsFit } from '@rima/contracts';
import type { Corrections, Finding, FrameRange, Orientation } from '@rima/contracts';
import { probeVideo, readAudio, readSidecar, type Sidecar, type VideoInfo } from '@rima/media';
import { withNetwork } from '@rima/segmentation';
import { assemble, type Analysis } from './analysis.js';
import { chooseCaptureRate, lostFrames, requireRate } from './capture-rate.js';
import { correctionNotes, describeCorrections } from './correction-findings.js';
import { measureGlottis } from './glottis-part.js';
import { paintedMask } from './painted.js';
import { describeInputs, describeSoftware } from './provenance.js';
import { segmentSelection, selectionOf, type SegmentOptions, type Selection } from './selection.js';
import {
  measureSoundOfVideo,
  requireChannel,
  unmeasurableSound,
  withoutSound,
  type SoundOptions,
  type SoundPart,
} from './sound.js';
import type { NetworkOutput } from './stored-segmentation.js';
import type { VideoTiming } from './sync.js';

export interface AnalyzeOptions extends SegmentOptions, SoundOptions, Corrections {
  /** A file, or a folder of numbered pictures. */
  readonly video: string;
  /** Without it, the video's own sound, if it has any. */
  readonly audio?: string;
  /** The capture rate. Without it, a sidecar's or a camera's header's. */
  readonly fps?: number;
  /** The frames to measure, in place of the steadiest stretch. */
  readonly steady?: FrameRange;
  readonly orientation?: Orientation;
  /** An earlier one of this video, frames and region. With it, no network is loaded. */
  readonly segmentation?: NetworkOutput;
}

type Segment = (video: VideoInfo, selection: Selection) => Promise<NetworkOutput>;

const SYNTHETIC: Finding = {
  code: 'synthetic',
  severity: 'note',
  message: 'This recording is synthetic: it was made by rima phantom or the replay camera.',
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
  const { segmentation } = options;
  if (segmentation) {
    return analyzeWith(async (_, selection) => {
      if (isDeepStrictEqual(selection, segmentation.selection)) return segmentation;
      throw new Error('The earlier segmentation is of other frames or another region');
    }, options);
  }
  return withNetwork(options, (loading) =>
    analyzeWith(async (video, selection) => {
      const found = await segmentSelection(loading, video, selection, options);
      const { model, runtime } = await loading;
      return { ...found, selection, model, runtime };
    }, options),
  );
}

async function analyzeWith(segment: Segment, options: AnalyzeOptions): Promise<Analysis> {
  const { orientation = 'posterior-top', openhsv = false, onProgress } = options;
  requireRate(options.fps);
  onProgress?.({ stage: 'reading', done: 0, total: null });
  const video = await probeVideo(options.video);
  const selection = selectionOf(video, options);
  const { frames, region } = selection;
  const steady = options.steady && rangeWithin('steady stretch', options.steady, frames);
  requireCorrectionsFit(options, video, frames);
  const { sidecar, findings: sidecarFindings } = await findSidecar(options);
  const rate = chooseCaptureRate({ user: options.fps, sidecar: sidecar?.fps, header: video });
  const { fps } = rate;
  const timing = { frames: video.frames, fps, selection: sidecar?.selection ?? null };
  const sound = await listen(video, timing, steady ?? frames, options);

  const paths = {
    video: video.paths,
    audio: options.audio,
    sidecar: sidecar?.path,
    header: video.headerPath,
  };
  const describing = Promise.all([describeInputs(paths), describeSoftware({ decodes: true })]);
  // A failure is thrown where it is awaited.
  describing.catch(() => undefined);
  const network = await segment(video, selection);
  onProgress?.({ stage: 'measuring', done: 0, total: null });
  const painted = new Map(
    options.painted
      ?.filter(({ frame }) => frame >= frames.start && frame < frames.end)
      .map((one) => [one.frame - frames.start, paintedMask(one, video.width)]),
  );
  const { masks, sides, waveform, unseenPx, findings } = measureGlottis(network, {
    firstFrame: frames.start,
    fps,
    steady,
    orientation,
    region,
    openhsv,
    midline: options.midline,
    painted,
    earlier: rate.findings,
  });

  const [inputs, software] = await describing;
  return assemble(
    { waveform, sound, footage: { video, orientation, masks, sides, painted, network } },
    {
      findings: [
        ...rate.findings,
        ...video.findings,
        ...lostFrames(video, frames, waveform.steady),
        ...correctionNotes(options, frames),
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
          ...describeCorrections(options),
        },
      },
    },
  );
}
