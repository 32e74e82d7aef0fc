import type { Size } from '@rima/contracts';
import type { CameraSettings } from '../settings.js';
import { CameraFault, type Camera, type Format } from './camera.js';
import { idtError } from './idt-errors.js';
import { frameRequest, IDT_LIBRARY, loadIdtLibrary, type IdtLibrary } from './idt-library.js';

const INFO = { model: 0, serial: 6, isColour: 12, memoryStart: 59 };
const KEY = {
  gain: 0,
  exposureNs: 1,
  format: 2,
  depth: 3,
  pixelGain: 4,
  mode: 6,
  triggerInput: 10,
  x: 13,
  y: 14,
  width: 15,
  height: 16,
  periodNs: 17,
};
const STATUS = { idle: 1, done: 5, disconnected: 7 };
const TRIGGER_INPUT = { rising: 0, falling: 1, switch: 2 };
const CIRCULAR = 1;
const NOT_RECORDING = 15;
const GIGABIT_OR_PCIE = 0x180;
const SLOTS = 1024;
const ENUM_ITEM_BYTES = 356;
const SETTINGS_BYTES = 1024;

const word = (value = 0): Uint32Array => Uint32Array.of(value);

function check(code: number, action: string): void {
  if (code !== 0) throw idtError(code, action);
}

/** The first camera that IDT's library finds. */
export class IdtCamera implements Camera {
  readonly kind = 'idt';
  private library?: IdtLibrary;
  private handle?: bigint;
  private name = '';
  private channels: 1 | 3 = 1;
  private sensor: Size = { width: 0, height: 0 };
  private memoryStart: number[] = [];
  private format!: Format;
  /** A field, so that it lives while the library holds only its address. */
  private preview = new Uint8Array();

  constructor(private readonly libraryPath = IDT_LIBRARY) {}

  async open(): Promise<void> {
    if (!this.library) {
      this.library = loadIdtLibrary(this.libraryPath);
      await this.library.XsLoadDriver(0);
    }
    const [items, count] = [Buffer.alloc(SLOTS * ENUM_ITEM_BYTES), word(SLOTS)];
    check(await this.library.XsEnumCameras(items, count, GIGABIT_OR_PCIE), 'be looked for');
    if (count[0] === 0) {
      throw new CameraFault(
        "No IDT camera is found. Check the camera's power and cable; the agent keeps looking.",
      );
    }
    const handle = new BigUint64Array(1);
    check(await this.library.XsOpenCamera(items.readUInt32LE(4), handle), 'be opened');
    this.handle = handle[0];
    const [[model], [serial]] = [await this.info('model'), await this.info('serial')];
    this.name = `IDT model ${model}, serial number ${serial}`;
  }

  async configure(): Promise<void> {
    const isColour = (await this.info('isColour'))[0] === 1;
    this.channels = isColour ? 3 : 1;
    const defaults = await this.readSettings('XsReadDefaultSettings');
    this.sensor = await this.sizeIn(defaults);
    await this.apply(defaults, {
      pixelGain: 1,
      format: isColour ? 2 : 0,
      depth: 8 * this.channels,
    });
  }

  async applySettings(wanted: CameraSettings): Promise<Format> {
    const width = Math.min(wanted.width, this.sensor.width);
    const height = Math.min(wanted.height, this.sensor.height);
    await this.apply(
      await this.readSettings('XsReadCameraSettings'),
      {
        x: (this.sensor.width - width) >> 1,
        y: (this.sensor.height - height) >> 1,
        width,
        height,
        gain: wanted.gain,
        periodNs: Math.round(1e9 / wanted.fps),
        exposureNs: 1000 * wanted.exposureUs,
        mode: CIRCULAR,
        triggerInput: TRIGGER_INPUT[wanted.triggerInput],
      },
      wanted.idtParameters,
    );
    this.memoryStart = await this.info('memoryStart');
    // A camera may round what it is given, and every time in the analysis rests on the rate.
    const actual = await this.readSettings('XsReadCameraSettings');
    this.format = {
      name: this.name,
      ...(await this.sizeIn(actual)),
      channels: this.channels,
      fps: Number((1e9 / (await this.get(actual, 'periodNs'))).toFixed(3)),
      exposureUs: (await this.get(actual, 'exposureNs')) / 1000,
      bufferFrames: wanted.bufferFrames,
    };
    return this.format;
  }

  async startGrabbing(): Promise<void> {
    const { bufferFrames } = this.format;
    const ring = [...this.memoryStart, bufferFrames, bufferFrames];
    await this.call('start recording', 'XsMemoryStartGrab', ...ring, null, 0, null);
  }

  async liveFrame(): Promise<Uint8Array> {
    this.preview = this.blankFrame();
    await this.call('show a live picture', 'XsMemoryPreview', frameRequest(this.preview), word());
    return this.inRgb(this.preview);
  }

  trigger(): Promise<void> {
    return this.call('be triggered', 'XsTrigger');
  }

  async isIdle(): Promise<boolean> {
    const answers = Array.from({ length: 6 }, () => word());
    await this.call('report its state', 'XsGetCameraStatus', ...answers);
    const status = answers[1]![0];
    if (status === STATUS.disconnected) {
      throw new CameraFault(
        "The camera is disconnected. Check the camera's power and cable; the agent keeps looking.",
      );
    }
    return status === STATUS.idle || status === STATUS.done;
  }

  async triggerPosition(): Promise<number> {
    const index = word();
    const answers = [word(), word(), index, word()];
    await this.call('say where it was triggered', 'XsMemoryReadTriggerPosition', ...answers);
    return index[0]!;
  }

  async stopGrabbing(): Promise<void> {
    const code = await this.library!.XsMemoryStopGrab(this.handle, word());
    if (code !== NOT_RECORDING) check(code, 'stop recording');
  }

  async frameFromMemory(place: number): Promise<Uint8Array> {
    const pixels = this.blankFrame();
    await this.call('give a frame', 'XsMemoryReadFrame', ...this.memoryStart, place, pixels);
    return this.inRgb(pixels);
  }

  async close(): Promise<void> {
    if (this.handle === undefined) return;
    await this.library!.XsMemoryStopGrab(this.handle, word());
    await this.library!.XsCloseCamera(this.handle);
    this.handle = undefined;
  }

  private async call(action: string, name: keyof IdtLibrary, ...args: unknown[]): Promise<void> {
    check(await this.library![name](this.handle, ...args), action);
  }

  private async info(key: keyof typeof INFO): Promise<number[]> {
    const [low, high] = [word(), word()];
    await this.call('describe itself', 'XsGetCameraInfo', INFO[key], low, high);
    return [low[0]!, high[0]!];
  }

  private async readSettings(name: keyof IdtLibrary): Promise<Buffer> {
    const settings = Buffer.alloc(SETTINGS_BYTES);
    settings.writeUInt32LE(SETTINGS_BYTES);
    await this.call('give its settings', name, settings);
    return settings;
  }

  private async get(settings: Buffer, key: keyof typeof KEY): Promise<number> {
    const value = word();
    await this.call('give its settings', 'XsGetParameter', settings, KEY[key], value);
    return value[0]!;
  }

  private async sizeIn(settings: Buffer): Promise<Size> {
    return { width: await this.get(settings, 'width'), height: await this.get(settings, 'height') };
  }

  private async apply(
    settings: Buffer,
    values: Partial<Record<keyof typeof KEY, number>>,
    byNumber: Record<string, number> = {},
  ): Promise<void> {
    for (const [key, value] of Object.entries(byNumber)) {
      await this.call(`set parameter ${key} to ${value}`, 'XsSetParameter', settings, +key, value);
    }
    for (const [name, value] of Object.entries(values)) {
      const key = KEY[name as keyof typeof KEY];
      await this.call(`set ${name} to ${value}`, 'XsSetParameter', settings, key, value);
    }
    await this.call('take these settings', 'XsRefreshCameraSettings', settings);
  }

  private blankFrame(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.format.width * this.format.height * this.channels);
  }

  /** The camera gives blue first. */
  private inRgb(pixels: Uint8Array): Uint8Array {
    if (this.channels === 1) return pixels;
    for (let i = 0; i < pixels.length; i += 3) {
      const blue = pixels[i]!;
      pixels[i] = pixels[i + 2]!;
      pixels[i + 2] = blue;
    }
    return pixels;
  }
}
