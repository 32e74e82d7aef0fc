import { InputError } from '@rima/contracts';
import type { Camera } from './camera.js';

const refuse = (): Promise<never> =>
  Promise.reject(new InputError('The agent drives no camera. Start it with --camera.'));

/** For a room whose camera has its own software. */
export const NO_CAMERA: Camera = {
  kind: 'none',
  open: refuse,
  configure: refuse,
  applySettings: refuse,
  startGrabbing: refuse,
  liveFrame: refuse,
  trigger: refuse,
  isIdle: refuse,
  triggerPosition: refuse,
  stopGrabbing: refuse,
  frameFromMemory: refuse,
  close: async () => {},
};
