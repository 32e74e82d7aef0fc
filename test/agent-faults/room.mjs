// An agent without a camera: the real spool and courier, with a take saved whenever few are waiting.
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@rima/contracts';
import { Courier, Spool } from '@rima/spool';
import { contentOf, planOf } from './takes.mjs';

const [folder, seed, first] = process.argv.slice(2);
const spool = await Spool.open(folder);
const courier = await Courier.open(spool);
courier.start();

let isRecording = true;
process.stdin.on('data', () => (isRecording = false));
process.stdin.on('end', () => process.exit());

for (let number = Number(first); isRecording; await sleep(50)) {
  if (/is full/.test(courier.connection.message)) console.log(courier.connection.message);
  if ((await spool.list()).filter(({ state }) => state === 'waiting').length > 2) continue;
  const { patient, files } = planOf(seed, number);
  console.log(`begun ${number}`);
  try {
    await spool.save({ patient, date: '2026-03-04' }, async (draft) => {
      for (const file of files) await writeFile(draft.file(file.role, file.name), contentOf(file));
    });
    console.log(`saved ${number}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`refused ${number}: ${error.message}`);
  }
  number++;
}
console.log('ended');
