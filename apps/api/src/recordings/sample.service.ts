import { Injectable } from '@nestjs/common';
import type { Job } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { createJob } from '../analyses/create-job.js';
import { JobDispatcher } from '../analyses/job-dispatcher.js';
import { patientRow } from '../patients/patient.service.js';

const SAMPLE_FPS = 4000;

/** A site has one sample. It starts with no files: the worker draws them. */
@Injectable()
export class SampleService {
  constructor(private readonly dispatcher: JobDispatcher) {}

  /** Resolves to the recording's id. */
  async load(actor: Actor): Promise<string> {
    const { db, siteId } = actor;
    await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`rima.sample ${siteId}`}))`;
    const job =
      (await db.job.findFirst({ where: { recording: { synthetic: true } } })) ??
      (await createSample(actor));
    if (job.status === 'queued') this.dispatcher.send(actor, [job.id]);
    return job.recordingId;
  }
}

async function createSample({ db, siteId }: Actor): Promise<Job> {
  const patient = await db.patient.create({
    data: {
      ...patientRow(siteId, { familyName: 'Synthetic sample', givenName: '' }),
      synthetic: true,
    },
  });
  const notes = 'Picture and voice are computed by Rima. No person was recorded.';
  const session = await db.session.create({
    data: { siteId, patientId: patient.id, date: new Date(), notes },
  });
  const recording = await db.recording.create({
    data: {
      siteId,
      sessionId: session.id,
      task: 'sustained-habitual',
      fps: SAMPLE_FPS,
      orientation: 'posterior-top',
      synthetic: true,
    },
  });
  return db.job.findUniqueOrThrow({ where: { id: await createJob(db, recording) } });
}
