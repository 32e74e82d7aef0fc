import { parentPort } from 'node:worker_threads';
import { convertRecording, type Job } from './recording.js';

// A rejection ends the thread, and reaches the pool as its error.
parentPort!.on('message', (job: Job) => {
  void convertRecording(job).then((outcome) => parentPort!.postMessage(outcome));
});
