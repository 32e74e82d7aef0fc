import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { cutToFrames, findReference } from '@rima/acoustics';
import { encodeVideo, readAudio, readSidecar, writeWav } from '@rima/media';
import { Spool } from '@rima/spool';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { idtError } from '../../apps/agent/src/camera/idt-errors.js';
import { videoClip } from '../../apps/agent/src/camera/clip.js';
import { IdtCamera } from '../../apps/agent/src/camera/idt.js';
import { ReplayCamera } from '../../apps/agent/src/camera/replay.js';
import { Room } from '../../apps/agent/src/room/room.js';
import { loadSettings, settingsSchema } from '../../apps/agent/src/settings.js';
import { decodedFrames } from '../support/frames.js';
import { hasCompiler, idtStandIn } from '../support/idt.js';
import { until } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const SIZE = { width: 48, height: 40 };
const SCENE = Array.from({ length: 7 }, (_, n) => ({
  ...SIZE,
  data: Uint8Array.from({ length: 48 * 40 }, (_, i) => (i * i + 37 * n) % 256),
}));
const [ONE, TWO] = ['P-001', 'P-002'].map((familyName) => ({
  id: randomUUID(),
  familyName,
  givenName: '',
  isNew: false,
}));

let room, spool, settingsPath;
beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}));
afterEach(() => room?.stop());

async function open(camera, settings = {}) {
  spool = await Spool.open(at(randomUUID()));
  settingsPath = `${spool.folder}/settings.json`;
  const given = { camera: { bufferFrames: 101, ...settings }, sound: { device: null } };
  room = new Room(camera, spool, settingsSchema.parse(given), settingsPath);
  room.start();
  await room.choosePatient(ONE);
}

async function openIdt(settings = {}, sensor = {}) {
  const idt = idtStandIn(at(randomUUID()), SCENE, sensor);
  await open(new IdtCamera(idt.library), settings);
  return idt;
}

const filled = (share = 1) => until(() => room.view().filled >= share);
const problem = (text) => until(() => text.test(room.view().cameraProblem));

async function record(share = 1) {
  await filled(share);
  await room.trigger();
  return room.view().take;
}

async function saved(take, selection = {}, patient = ONE) {
  await room.save(take.id, patient.id, selection);
  const kept = await spool.get(take.id);
  const pathOf = (role) =>
    spool.pathOf(
      kept,
      kept.files.find((file) => file.role === role),
    );
  const frames = await decodedFrames(pathOf('video'), { ...take.format, ...selection.region });
  return { ...kept, pathOf, frames };
}

const numbers = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const hex = (frames) => frames.map((frame) => Buffer.from(frame).toString('hex'));

function cut(frame, { x, y, width, height }, channels) {
  const start = (row) => ((y + row) * SIZE.width + x) * channels;
  const rows = numbers(0, height).map((row) =>
    frame.subarray(start(row), start(row) + width * channels),
  );
  return Buffer.concat(rows);
}

describe.skipIf(!hasCompiler)('an IDT camera', () => {
  it('gives the chosen frames and region of a wrapped ring in colour, pixel for pixel', async () => {
    const idt = await openIdt({}, { isColour: true });
    await filled();
    expect(await room.liveFrame()).toHaveLength(48 * 40 * 3);
    idt.set('pedal');
    const take = await until(() => room.view().take);
    const region = { x: 5, y: 3, width: 33, height: 21 };
    const kept = await saved(take, { range: { start: 7, end: 95 }, region, snapshots: [50] });

    const { first, end } = idt.report();
    expect(end - first).toBeGreaterThan(101);
    const truth = numbers(end - 101, end).map(idt.frame);
    expect(hex(kept.frames)).toEqual(hex(truth.slice(7, 95).map((frame) => cut(frame, region, 3))));
    const snapshot = await decodedFrames(kept.pathOf('snapshot'), take.format);
    expect(hex(snapshot)).toEqual(hex([truth[50]]));
    expect((await readSidecar(kept.pathOf('video'))).selection).toEqual({
      startFrame: 8,
      endFrame: 95,
      totalFrames: 101,
    });
  });

  it('gets each setting under its key, and the take gets the rate that the camera made of it', async () => {
    const settings = { fps: 3000, exposureUs: 120, gain: 3, width: 32, height: 36 };
    const idt = await openIdt({ ...settings, triggerInput: 'falling', idtParameters: { 99: 5 } });
    const kept = await saved(await record());
    expect({ ...idt.report().settings }).toMatchObject({
      ...{ 0: 3, 1: 120_000, 2: 0, 3: 8, 4: 1, 6: 1, 10: 1 },
      ...{ 13: 8, 14: 2, 15: 32, 16: 36, 17: 333_000, 99: 5 },
    });
    expect((await readSidecar(kept.pathOf('video'))).fps).toBeCloseTo(1e6 / 333, 2);
  });

  it('keeps settings that the camera takes, and no others', async () => {
    await openIdt();
    await filled();
    const { settings } = room.view();
    const change = (camera) =>
      room.changeSettings({ ...settings, camera: { ...settings.camera, ...camera } });
    await expect(change({ fps: 20_000, exposureUs: 10 })).rejects.toThrow(/lower capture rate/);
    await filled();
    await expect(change({ bufferFrames: 60_000 })).rejects.toThrow(/shorter buffer/);
    await filled();
    expect(existsSync(settingsPath)).toBe(false);
    await change({ fps: 2000 });
    expect(room.view().format.fps).toBe(2000);
    expect((await loadSettings(settingsPath)).camera.fps).toBe(2000);
  });

  it("carries nothing of one patient's take to the next", async () => {
    const idt = await openIdt({ bufferFrames: 4000, fps: 200 });
    await room.chooseTask('glide');
    const take = await record(0.02);
    await expect(room.choosePatient(TWO)).rejects.toThrow(/not saved yet/);
    await expect(room.save(take.id, TWO.id, {})).rejects.toThrow(/patient has changed/);
    await room.discard(take.id);
    // The camera is recording the first patient again when the second is chosen.
    await filled(0.02);
    const seen = Buffer.from(await room.liveFrame()).readUInt32LE();
    await room.choosePatient(TWO);
    await expect(room.frame(take.id, 0)).rejects.toThrow(/discarded already/);

    const kept = await saved(await record(0.005), {}, TWO);
    const { first, end } = idt.report();
    const shown = kept.frames.map((frame) => frame.readUInt32LE());
    expect(shown).toEqual(numbers(end - shown.length, end));
    expect(shown[0]).toBeGreaterThanOrEqual(Math.max(first, seen));
    expect(kept).toMatchObject({ patient: TWO, task: 'sustained-habitual' });
    expect(await spool.list()).toHaveLength(1);
  });

  it('outlasts a pulled cable with its take, but never saves a wiped memory', async () => {
    const idt = await openIdt();
    const take = await record();
    idt.set('unplugged');
    await problem(/power and cable/);
    await expect(saved(take)).rejects.toThrow(/power and cable/);
    idt.clear('unplugged');
    await problem(/^null$/);
    idt.set('error', '21');
    await expect(saved(take)).rejects.toThrow(/cannot give a frame: the link .* \(IDT error 21\)/);
    expect(await spool.list()).toEqual([]);
    idt.clear('error');
    await until(() => room.view().format);
    const { end } = idt.report();
    expect(hex((await saved(take)).frames)).toEqual(hex(numbers(end - 101, end).map(idt.frame)));

    const second = await record();
    idt.set('blackout');
    await expect(saved(second)).rejects.toThrow(/no longer holds this take/);
    await room.discard(second.id);
    await filled();
  });

  it('puts an open take in the inbox when the agent stops', async () => {
    await openIdt();
    const { id } = await record();
    await room.stop();
    expect(await spool.list()).toMatchObject([
      { id, state: 'inbox', label: expect.stringContaining('P-001') },
    ]);
  });
});

it("has a cause and a remedy for each of IDT's codes", () => {
  const causes = numbers(1, 23).map((code) => {
    const { message } = idtError(code, 'start');
    return new RegExp(`^The camera cannot start: (.+) \\(IDT error ${code}\\)\\. [A-Z].+\\.$`).exec(
      message,
    )[1];
  });
  expect(new Set(causes).size).toBe(22);
});

it('says what to do about a missing library, and lets the patient be chosen', async () => {
  await open(new IdtCamera(at('nothing.so')));
  await problem(/cannot be loaded from ".*nothing\.so".*Install IDT's 64-bit SDK/s);
  await expect(room.trigger()).rejects.toThrow(/--library/);
  expect(room.view().patient).toEqual(ONE);
});

it("replays a clip whose sound, cut by the frame pulses, is that of the take's frames", async () => {
  // Frame n is grey n, and sounds at the level n / 1000.
  const clip = {
    ...{ ...SIZE, name: 'Steps', fps: 4000, frames: 250 },
    voice: Float64Array.from({ length: 250 * 20 }, (_, i) => Math.floor(i / 20) / 1000),
    frame: async (n) => new Uint8Array(48 * 40).fill(n),
  };
  await open(new ReplayCamera(clip), { bufferFrames: 400 });
  const kept = await saved(await record(), { range: { start: 30, end: 330 } });
  const greys = kept.frames.map(([grey]) => grey);
  expect(greys).toEqual(numbers(0, 300).map((i) => (greys[0] + i) % 250));

  const { channels, sampleRate } = await readAudio(kept.pathOf('audio'));
  const reference = findReference(channels, sampleRate, 4000);
  const { startSample, findings } = cutToFrames(reference, { frames: 300, framesAfter: 70 });
  expect([sampleRate, reference.channel, findings]).toEqual([80_000, 0, []]);
  expect(greys.map((_, i) => Math.round(1000 * channels[1][startSample + 20 * i + 10]))).toEqual(
    greys,
  );
  expect((channels[0].length - reference.pulses.at(-1)) / sampleRate).toBeGreaterThan(0.99);
  expect(readFileSync(kept.pathOf('sidecar'), 'utf8')).not.toContain('P-001');
});

it('loads a video for replay with the sound beside it, and asks for a rate that it lacks', async () => {
  await encodeVideo(at('loop.mp4'), SCENE, { fps: 25, lossless: true });
  const level = new Float32Array(8000).fill(0.25);
  await writeWav(at('loop.wav'), { sampleRate: 80_000, channels: [level] });
  await expect(videoClip(at('loop.mp4'), at())).rejects.toThrow(/with --fps/);
  const clip = await videoClip(at('loop.mp4'), at(), 1000);
  expect(clip).toMatchObject({ ...SIZE, fps: 1000, frames: 7 });
  expect(await clip.frame(5)).toEqual(SCENE[5].data);
  expect(clip.voice[280]).toBeCloseTo(0.25, 3);
});
