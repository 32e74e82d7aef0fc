import { CameraFault } from './camera.js';

const RESTART = 'Switch the camera off and on.';
const SETTINGS = 'Choose a lower capture rate, a smaller picture or a shorter buffer.';
const CABLE = "Check the camera's power and cable.";
const OTHER_PROGRAM = "Close any other program that uses the camera, such as IDT's own.";
const DRIVER = "Install the version of IDT's driver that belongs to this camera.";

/** The cause and the remedy of each of the library's codes, from 1. */
const ERRORS: readonly (readonly [string, string])[] = [
  ['it reports a general error', RESTART],
  ['this model does not support it', DRIVER],
  ['a value is out of its range', SETTINGS],
  ['the settings do not fit together', SETTINGS],
  ['the connection is no longer valid', CABLE],
  ['the driver does not know this camera', CABLE],
  ['the driver refuses the arguments', DRIVER],
  ['the setting cannot be changed', DRIVER],
  ['it is open already', OTHER_PROGRAM],
  ['it reports a hardware fault', `${CABLE} ${RESTART}`],
  ['it is busy', OTHER_PROGRAM],
  ["the driver's queue is full", RESTART],
  ['a frame is larger than the driver said', DRIVER],
  ['it does not answer in time', CABLE],
  ['it is not recording', RESTART],
  ['memory has run out', SETTINGS],
  ['the operation was aborted', RESTART],
  ['its flash memory lacks what the driver needs', 'Ask IDT to restore it.'],
  ['its licence has expired', 'Ask IDT to renew it.'],
  ['the disk cannot keep up', SETTINGS],
  ['the link to the computer cannot keep up', SETTINGS],
];

/** `action` follows "The camera cannot". */
export function idtError(code: number, action: string): CameraFault {
  const [cause, remedy] = ERRORS[code - 1] ?? ['the driver gives an unknown code', DRIVER];
  return new CameraFault(`The camera cannot ${action}: ${cause} (IDT error ${code}). ${remedy}`);
}
