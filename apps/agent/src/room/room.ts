import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { InputError, patientName, type TakePatient, type VoiceTask } from '@rima/contracts';
import { writeJson, type Spool, type TakeDetails } from '@rima/spool';
import { CameraFault, type Camera } from '../camera/camera.js';
import { localDay } from '../day.js';
import { explain } from '../errors.js';
import type { Settings, SoundSettings } from '../settings.js';
import { listDevices } from '../sound/devices.js';
import { Meter } from '../sound/meter.js';
import { Microphone } from '../sound/microphone.js';
import type { SoundSource } from '../sound/source.js';
import type { RoomView } from '../view.js';
import { Recorder, type Capture } from './recorder.js';
import { fitSelection, writeTake, type Selection } from './take-files.js';

const FIRST_TASK: VoiceTask = 'sustained-habitual';
const POLL_MS = 40;
const RETRY_MS = 1000;
const UNSAVED = 'A take is not saved yet. Save or discard it first.';
const LOST =
  "The camera's memory no longer holds this take, as after a loss of power. Discard it, and record again.";

/** The patient, the task and the unsaved take. Whatever touches them or the camera waits its turn. */
export class Room {
  private readonly recorder: Recorder;
  private meter: Meter | null = null;
  private patient: TakePatient | null = null;
  private task = FIRST_TASK;
  private take: Capture | null = null;
  private cameraProblem: string | null = null;
  private isCollecting = false;
  private savedShare: number | null = null;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly stopping = new AbortController();
  private running?: Promise<void>;

  constructor(
    private readonly camera: Camera,
    private readonly spool: Spool,
    private settings: Settings,
    private readonly settingsPath: string,
  ) {
    this.recorder = new Recorder(camera, camera.sound ?? this.microphone(settings.sound));
  }

  /** The chosen task counts only for the chosen patient. */
  detailsFor(patientId?: string): Pick<TakeDetails, 'task' | 'orientation'> {
    const isChosen = patientId !== undefined && patientId === this.patient?.id;
    return { task: isChosen ? this.task : FIRST_TASK, orientation: this.settings.orientation };
  }

  start(): void {
    if (this.camera.kind === 'none') return;
    this.listen();
    this.running = this.keepRunning();
  }

  /** An unsaved take goes whole into the inbox, since nobody has confirmed whom it shows. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    try {
      await this.inTurn(async () => {
        await this.despiteCamera(() => this.collectIfTriggered());
        if (!this.take) return;
        console.error('Saving the open take ...');
        await this.store(this.take, null, {});
      });
    } finally {
      await this.recorder.disconnect();
      await this.recorder.sound?.stop();
    }
  }

  view(): RoomView {
    const { recorder, take } = this;
    const { format, filled, sound } = recorder;
    return {
      patient: this.patient,
      task: this.task,
      settings: this.settings,
      camera: this.camera.kind,
      format,
      cameraProblem: this.cameraProblem,
      filled,
      isCollecting: this.isCollecting,
      take: take && {
        id: take.id,
        format: take.format,
        frames: take.frames,
        warnings: take.warnings,
        savedShare: this.savedShare,
      },
      soundProblem: sound?.problem ?? null,
      sound: this.meter && !sound?.problem ? this.meter.read(format?.fps ?? null) : null,
    };
  }

  /** An unsaved take stays only if `withTake` names it, and then belongs to this patient. */
  choosePatient(patient: TakePatient | null, withTake?: string): Promise<void> {
    return this.inTurn(async () => {
      await this.despiteCamera(() => this.collectIfTriggered());
      if (withTake) this.need(withTake);
      else if (this.take) throw new InputError(UNSAVED);
      else {
        this.task = FIRST_TASK;
        if (this.recorder.format) await this.despiteCamera(() => this.recorder.disarm());
      }
      this.patient = patient;
    });
  }

  chooseTask(task: VoiceTask): Promise<void> {
    return this.inTurn(async () => void (this.task = task));
  }

  trigger(): Promise<void> {
    // Refused at once: a trigger that waited for a save would stop the next recording.
    if (this.take || this.isCollecting) return Promise.reject(new InputError(UNSAVED));
    return this.inTurn(async () => {
      if (this.take) return;
      if (this.recorder.filled !== null) {
        await this.recorder.trigger();
        await this.collectIfTriggered();
      }
      if (this.take) return;
      throw new InputError(this.cameraProblem ?? 'The camera was not recording yet. Try again.');
    });
  }

  /** Null unless the camera is grabbing. */
  liveFrame(): Promise<Uint8Array | null> {
    return this.inTurn(async () => {
      await this.collectIfTriggered();
      if (this.recorder.filled === null) return null;
      // A trigger may come during the call, and its take must outlive the failure.
      return this.recorder.camera.liveFrame().catch(async (error: unknown) => {
        await this.collectIfTriggered();
        if (this.take) return null;
        throw error;
      });
    });
  }

  frame(takeId: string, frame: number): Promise<Uint8Array> {
    return this.inTurn(() => {
      const take = this.need(takeId);
      this.requireCamera();
      if (frame >= take.frames) throw new InputError(`The take has ${take.frames} frames.`);
      return this.recorder.frameOf(take, frame);
    });
  }

  /** `patientId` is of the patient whom the user saw on the page. */
  save(takeId: string, patientId: string, selection: Selection): Promise<void> {
    return this.inTurn(async () => {
      const take = this.need(takeId);
      if (this.patient?.id !== patientId) {
        throw new InputError('The patient has changed. Check the name, and save again.');
      }
      await this.store(take, this.patient, selection);
    });
  }

  discard(takeId: string): Promise<void> {
    return this.inTurn(async () => {
      this.need(takeId);
      this.take = null;
    });
  }

  /** If the camera refuses them, the earlier settings stay. */
  changeSettings(next: Settings): Promise<void> {
    return this.inTurn(async () => {
      const { recorder } = this;
      const changes = (part: keyof Settings): boolean =>
        !isDeepStrictEqual(next[part], this.settings[part]);
      const { device } = next.sound;
      if (changes('sound') && device && !Object.hasOwn(await listDevices(), device)) {
        throw new InputError(
          `There is no audio device "${device}". Plug it in, or choose another.`,
        );
      }
      if (changes('camera') || changes('sound')) {
        await this.collectIfTriggered();
        if (this.take) throw new InputError(UNSAVED);
        if (recorder.format) {
          await recorder.apply(next.camera);
          // A camera finds that a buffer is too large only when it starts.
          await recorder.arm();
        }
      }
      await writeJson(this.settingsPath, next).catch(async (error: unknown) => {
        if (changes('camera')) await recorder.disconnect();
        throw error;
      });
      if (changes('sound') && !this.camera.sound) {
        if (recorder.format) await this.despiteCamera(() => recorder.disarm());
        await recorder.sound?.stop();
        recorder.sound = this.microphone(next.sound);
        this.listen();
      }
      this.settings = next;
    });
  }

  private microphone({ device, sampleRate }: SoundSettings): SoundSource | null {
    return device === null || this.camera.kind === 'none'
      ? null
      : new Microphone(device, sampleRate);
  }

  private listen(): void {
    const { sound } = this.recorder;
    sound?.start();
    this.meter = sound && new Meter(sound.ring);
  }

  private async keepRunning(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const problem = await this.inTurn(() => this.attend()).then(() => null, explain);
      if (problem && problem !== this.cameraProblem) console.error(problem);
      this.cameraProblem = problem;
      await pause(problem ? RETRY_MS : POLL_MS, undefined, { signal }).catch(() => {});
    }
  }

  private async attend(): Promise<void> {
    const { recorder } = this;
    if (!recorder.format) {
      await recorder.connect(this.settings.camera);
      if (this.take && !(await recorder.stillHolds(this.take))) throw new CameraFault(LOST);
    }
    // Under a take, asking only shows whether the camera is still there.
    if (this.take) await recorder.camera.isIdle();
    else if (recorder.filled === null) await recorder.arm();
    else await this.collectIfTriggered();
  }

  private async collectIfTriggered(): Promise<void> {
    if (!(await this.recorder.isTriggered())) return;
    this.isCollecting = true;
    this.take = await this.recorder.collect().finally(() => (this.isCollecting = false));
  }

  /** For what must go on when the camera fails, such as the change of patient. */
  private async despiteCamera(work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => {
      if (!(error instanceof CameraFault)) throw error;
      return this.recorder.disconnect();
    });
  }

  private async store(
    take: Capture,
    patient: TakePatient | null,
    chosen: Selection,
  ): Promise<void> {
    this.requireCamera();
    const selection = fitSelection(take, chosen);
    const { task, recorder } = this;
    const { orientation, lossless } = this.settings;
    const who = this.patient ? patientName(this.patient) : 'no patient';
    const label = `Unsaved take of ${take.at.toLocaleString('en-GB')}, with ${who} chosen`;
    const details = {
      patient,
      task,
      orientation,
      date: localDay(take.at),
      ...(!patient && { label }),
    };
    const onShare = (share: number): void => void (this.savedShare = share);
    onShare(0);
    await this.spool
      .save(
        details,
        async (draft) => {
          await writeTake(draft, recorder, take, selection, { lossless, onShare });
          if (!(await recorder.stillHolds(take))) throw new CameraFault(LOST);
        },
        take.id,
      )
      .finally(() => (this.savedShare = null));
    this.take = null;
  }

  private need(takeId: string): Capture {
    if (this.take?.id === takeId) return this.take;
    throw new InputError('That take has been saved or discarded already.');
  }

  private requireCamera(): void {
    if (this.recorder.format) return;
    throw new InputError(this.cameraProblem ?? 'The camera is being opened again. Try again.');
  }

  /** After a fault the camera is closed, so that the next round opens it afresh. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work).catch(async (error: unknown) => {
      if (error instanceof CameraFault) await this.recorder.disconnect();
      throw error;
    });
    this.turn = result.catch(() => {});
    return result;
  }
}
