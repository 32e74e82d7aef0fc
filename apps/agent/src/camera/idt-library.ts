import { promisify } from 'node:util';
import koffi from 'koffi';
import { CameraFault } from './camera.js';

const [NUMBER, POINTER, HANDLE] = ['uint32_t', 'void *', 'uintptr_t'];

/** Every pointer is given as a typed array. */
const SIGNATURES = {
  XsLoadDriver: [NUMBER],
  XsEnumCameras: [POINTER, POINTER, NUMBER],
  XsOpenCamera: [NUMBER, POINTER],
  XsCloseCamera: [HANDLE],
  XsGetCameraInfo: [HANDLE, NUMBER, POINTER, POINTER],
  XsReadDefaultSettings: [HANDLE, POINTER],
  XsReadCameraSettings: [HANDLE, POINTER],
  XsRefreshCameraSettings: [HANDLE, POINTER],
  XsGetParameter: [HANDLE, POINTER, NUMBER, POINTER],
  XsSetParameter: [HANDLE, POINTER, NUMBER, NUMBER],
  XsMemoryStartGrab: [HANDLE, NUMBER, NUMBER, NUMBER, NUMBER, POINTER, NUMBER, POINTER],
  XsMemoryStopGrab: [HANDLE, POINTER],
  XsGetCameraStatus: [HANDLE, POINTER, POINTER, POINTER, POINTER, POINTER, POINTER],
  XsMemoryPreview: [HANDLE, POINTER, POINTER],
  XsMemoryReadTriggerPosition: [HANDLE, POINTER, POINTER, POINTER, POINTER],
  XsMemoryReadFrame: [HANDLE, NUMBER, NUMBER, NUMBER, POINTER],
  XsTrigger: [HANDLE],
};

/** Runs off the main thread, and resolves to its error code. */
type Call = (...args: unknown[]) => Promise<number>;
export type IdtLibrary = Record<keyof typeof SIGNATURES, Call>;

export const IDT_LIBRARY =
  { win32: 'XStreamDrv.dll', darwin: 'libXStreamDrv.dylib' }[process.platform as string] ??
  'libXStreamDrv.so';

/** Keeps the collector from freeing a buffer that a running call writes to. */
function holding(call: Call): Call {
  const held = new Set<unknown[]>();
  return (...args) => {
    held.add(args);
    return call(...args).finally(() => held.delete(args));
  };
}

export function loadIdtLibrary(path: string): IdtLibrary {
  try {
    const library = koffi.load(path);
    const calls = Object.entries(SIGNATURES).map(([name, parameters]) => [
      name,
      holding(promisify(library.func('__stdcall', name, NUMBER, parameters).async) as Call),
    ]);
    return Object.fromEntries(calls) as IdtLibrary;
  } catch (cause) {
    throw new CameraFault(
      `IDT's camera library cannot be loaded from "${path}" (${(cause as Error).message}). ` +
        "Install IDT's 64-bit SDK, or start the agent with --library and the file's path. " +
        'With no camera, start it with --camera replay.',
    );
  }
}

/** An XS_FRAME that asks for one picture in `pixels`, which must outlive it. */
export function frameRequest(pixels: Uint8Array): Buffer {
  const frame = Buffer.alloc(40);
  frame.writeBigUInt64LE(koffi.address(pixels), 0);
  frame.writeUInt32LE(pixels.length, 8);
  frame.writeUInt32LE(1, 12);
  return frame;
}
