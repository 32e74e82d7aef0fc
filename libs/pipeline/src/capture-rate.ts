import { InputError, type Finding, type FrameRange, type Result } from '@rima/contracts';
import { LOWEST_CAMERA_FPS, type CameraRate, type VideoInfo } from '@rima/media';

type Source = NonNullable<Result['recording']>['fpsSource'];

const HIGHEST_FPS = 1_000_000;
/** Below this no voice has two frames a cycle: the rate is for playback, or a stroboscope's. */
const LOWEST_FPS = 200;
const AGREEMENT = 0.005;

export interface CaptureRate {
  readonly fps: number | null;
  readonly source: Source;
  readonly findings: Finding[];
}

export interface StatedRates {
  readonly user?: number;
  readonly sidecar?: number;
  readonly timeColumn?: number | null;
  readonly header?: Pick<VideoInfo, 'fps' | 'exactFps' | 'cameraRate'>;
}

const NAMES = {
  sidecar: 'sidecar',
  header: "video's header",
  'time-stamps': "video's clock",
  'time-column': 'time column',
} as const;

export function requireRate(fps: number | undefined): void {
  if (fps === undefined || (fps > 0 && fps <= HIGHEST_FPS)) return;
  throw new InputError(
    `The capture rate must be above 0 and at most ${HIGHEST_FPS} frames a second, got ${fps}.`,
  );
}

function missingRate(headerFps: number | null | undefined): Finding {
  const header = headerFps
    ? ` The file says ${Number(headerFps.toFixed(2))} frames a second, which may be only its playback rate.`
    : '';
  return {
    code: 'no-capture-rate',
    severity: 'review',
    message: `The capture rate is missing, so F0 and the other time-based parameters have no value.${header}`,
    advice: "Analyse again with the camera's frames a second (on the command line, --fps).",
  };
}

function tooLow(fps: number): Finding {
  return {
    code: 'capture-rate-too-low',
    severity: 'unusable',
    message: `At ${Number(fps.toFixed(2))} frames a second a video shows no true cycles.`,
    advice:
      "If this is the playback rate, analyse again with the camera's capture rate. Stroboscopic videos cannot be measured.",
  };
}

function takenFromFile(fps: number, camera: CameraRate | undefined): Finding {
  const { source = 'header', headerFps, step = 1, doubtful } = camera ?? {};
  const advice = 'If the camera ran at another rate, analyse again with that one.';
  const taken = `The capture rate, ${fps} frames a second, is taken from`;
  if (source === 'header') {
    const skipped =
      step === 1 ? '' : `: the camera ran at ${headerFps}, and one frame in ${step} was saved`;
    const message = `${taken} the video's header${skipped}.`;
    return { code: 'capture-rate-from-header', severity: 'note', message, advice };
  }
  const others = headerFps ? ` The header says ${Number(headerFps.toFixed(2))}.` : '';
  return {
    code: 'capture-rate-from-time-stamps',
    severity: doubtful ? 'review' : 'note',
    message: `${taken} the frames' time stamps${doubtful ? ', which are too few or too uneven to be sure' : ''}.${others}`,
    advice,
  };
}

/** A gap shortens a cycle, so it asks for review where it lies in the measured frames. */
export function lostFrames(
  { cameraRate }: VideoInfo,
  analysed: FrameRange,
  measured: FrameRange | null,
): Finding[] {
  const within = ({ start, end }: FrameRange): number[] =>
    cameraRate?.gaps.filter((frame) => frame > start && frame < end) ?? [];
  const gaps = within(analysed);
  if (gaps.length === 0) return [];
  return [
    {
      code: 'frames-lost',
      severity: within(measured ?? analysed).length > 0 ? 'review' : 'note',
      message: `By the camera's time stamps, frames are missing before frame ${gaps[0]}${gaps.length > 1 ? `, and in ${gaps.length - 1} more places` : ''}.`,
      advice:
        'A gap raises F0 and jitter, and shifts all later times. Measure a stretch without one.',
      frames: { start: gaps[0]! - 1, end: gaps.at(-1)! + 1 },
    },
  ];
}

/** The user's word comes first, then a sidecar or time column, then a header with a camera's rate. */
export function chooseCaptureRate({ user, sidecar, timeColumn, header }: StatedRates): CaptureRate {
  const camera = header?.cameraRate;
  const fromVideo = header?.exactFps && (header.fps ?? 0) >= LOWEST_CAMERA_FPS ? header.fps : null;
  const stated = (
    [
      ['sidecar', sidecar],
      ['time-column', timeColumn],
      [camera?.source ?? 'header', camera?.fps ?? fromVideo],
    ] as const
  ).find(([, rate]) => rate);
  const fps = user ?? stated?.[1];
  if (!fps) return { fps: null, source: null, findings: [missingRate(header?.fps)] };

  const source = user === undefined ? stated![0] : 'user';
  const findings: Finding[] = fps < LOWEST_FPS ? [tooLow(fps)] : [];
  if (source === 'header' || source === 'time-stamps') findings.push(takenFromFile(fps, camera));
  if (stated && Math.abs(stated[1]! / fps - 1) > AGREEMENT) {
    findings.push({
      code: 'capture-rate-conflict',
      severity: 'review',
      message: `The capture rate given is ${fps} frames a second, but the ${NAMES[stated[0]]} says ${Number(stated[1]!.toFixed(2))}.`,
      advice: 'The rate given was used. F0 and all times scale with it, so check which is right.',
    });
  }
  return { fps, source, findings };
}
