import { asTake, type Exercise, type ExerciseSound, type ExerciseTakeDto } from '@rima/contracts';
import { useEffect, useRef, useState } from 'react';
import { post } from '../api/client';
import { capture } from './microphone';
import { send } from './unsent';
import { encodeWav } from './wav';

const COUNT_IN_SECONDS = 3;
/** The slowest singing that can be laid on the notes, and the latest start. */
const [SLOWEST, LATEST_SECONDS] = [1.25, 1.5];

export interface Setup {
  /** Empty for the system's. */
  readonly deviceId: string;
  readonly withModel: boolean;
  readonly fullScaleDb?: number;
}

export interface Running {
  readonly exercise: Exercise;
  /** The exercise's time, which is negative in the count-in. */
  seconds(): number;
  /** Only while recording. */
  peak?(): number;
  stop(): void;
  discard?(): void;
}

interface Stage {
  /** What is being waited for. */
  readonly waiting?: string;
  readonly running?: Running;
  readonly error?: Error;
  /** The last that was made. */
  readonly model?: Pick<Model, 'exercise' | 'warnings'>;
  hear(exercise: Exercise): void;
  record(exercise: Exercise, setup: Setup): void;
}

interface Model {
  readonly exercise: Exercise;
  readonly buffer: AudioBuffer;
  readonly startSeconds: number;
  readonly warnings: readonly string[];
}

async function modelOf(exercise: Exercise): Promise<Model> {
  const { base64, ...rest } = await post<ExerciseSound>('/exercises/sound', exercise);
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const buffer = await new OfflineAudioContext(1, 1, 48_000).decodeAudioData(bytes.buffer);
  return { exercise, buffer, ...rest };
}

/** @param zero The context's time at which the exercise starts. */
function play(context: AudioContext, model: Model, zero: number): AudioBufferSourceNode {
  const source = new AudioBufferSourceNode(context, { buffer: model.buffer });
  source.connect(context.destination);
  source.start(zero - model.startSeconds);
  return source;
}

/** Plays the model, or records a take and sends it: one at a time. */
export function useStage(sessionId: string, onTake: (take?: ExerciseTakeDto) => void): Stage {
  const [state, setState] = useState<Pick<Stage, 'waiting' | 'running' | 'error'>>({});
  const [model, setModel] = useState<Model>();
  const isShown = useRef(false);
  useEffect(() => {
    isShown.current = true;
    return () => void (isShown.current = false);
  }, []);
  const { running } = state;
  useEffect(() => {
    if (!running) return;
    const warn = (event: Event): void => event.preventDefault();
    if (running.discard) addEventListener('beforeunload', warn);
    return () => {
      removeEventListener('beforeunload', warn);
      // Leaving the page ends a take, which is then sent like any other.
      running.stop();
    };
  }, [running]);

  const begin = (next: Running): void => {
    if (isShown.current) setState({ running: next });
    else (next.discard ?? next.stop)();
  };
  const perform = (steps: Promise<void>): void =>
    void steps.then(
      () => setState({}),
      (error: Error) => setState({ error }),
    );

  async function sung(exercise: Exercise): Promise<Model> {
    if (model?.exercise === exercise) return model;
    setState({ waiting: 'Making the sung model' });
    const made = await modelOf(exercise);
    setModel(made);
    return made;
  }

  async function hear(exercise: Exercise): Promise<void> {
    const made = await sung(exercise);
    const context = new AudioContext();
    const zero = context.currentTime + made.startSeconds;
    const source = play(context, made, zero);
    await new Promise<void>((stop) => {
      source.onended = () => stop();
      begin({ exercise, seconds: () => context.currentTime - zero, stop });
    });
    await context.close();
  }

  async function record(exercise: Exercise, { deviceId, ...setup }: Setup): Promise<void> {
    const made = setup.withModel && (await sung(exercise));
    setState({ waiting: 'Opening the microphone' });
    const recordedAt = new Date().toISOString();
    const { context, startedAt, facts, done, peak, stop } = await capture(
      deviceId,
      COUNT_IN_SECONDS + SLOWEST * exercise.notes.at(-1)!.end + LATEST_SECONDS,
    );
    const zero = startedAt + COUNT_IN_SECONDS;
    if (made) play(context, made, zero);
    let isDiscarded = false;
    const discard = (): void => {
      isDiscarded = true;
      stop();
    };
    begin({ exercise, seconds: () => context.currentTime - zero, peak, stop, discard });
    const { samples, sampleRate } = await done;
    if (isDiscarded || samples.length < COUNT_IN_SECONDS * sampleRate) return;
    const file = await asTake(encodeWav(samples, sampleRate), {
      ...{ version: 1, exercise, recordedAt, startSeconds: COUNT_IN_SECONDS },
      ...facts,
      ...setup,
    });
    void send(sessionId, file).then(onTake);
  }

  return {
    ...state,
    model,
    hear: (exercise) => perform(hear(exercise)),
    record: (exercise, setup) => perform(record(exercise, setup)),
  };
}
