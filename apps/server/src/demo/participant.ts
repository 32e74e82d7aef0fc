import type { EnrolmentDto, PatientDto, SessionDto, StudyDto } from '@rima/contracts';
import { writePhantom, type PhantomOptions } from '@rima/phantom';
import { clamp, seededRandom, type Random } from '@rima/signal';
import type { DemoClient } from './client.js';

const DAY_MS = 86_400_000;
/** The share of the disorder that is left at each timepoint. Made up, and no claim about either treatment. */
const LEFT_BY_ARM = [
  [1, 0.7, 0.45],
  [1, 0.4, 0.3],
];
/** By the participant's number, from zero. */
const EXCEPTIONS: Record<number, 'shaky' | 'recent' | 'missed' | 'withdrawn'> = {
  2: 'shaky',
  6: 'recent',
  9: 'missed',
  11: 'withdrawn',
};

const SKIPPED_TIMEPOINT = { shaky: null, recent: 2, missed: 1, withdrawn: 2 };
const JUMP = { jumpFrame: 250, jumpX: 22 };

const daysAgo = (days: number): string =>
  new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);

/** A larynx whose left fold is as stiff as `disorder` says, from 0 to 1. */
function larynx(f0: number, disorder: number, random: Random): Partial<PhantomOptions> {
  const level = clamp(disorder + 0.03 * random.normal(), 0, 1);
  return {
    ...{
      width: 128,
      height: 128,
      frames: 500,
      glottisLength: 80,
      audioOffsetSeconds: 0,
      syncChannel: 'none',
    },
    seed: Math.floor(1e9 * random.uniform()),
    f0: f0 * (1 + 0.012 * random.normal()),
    jitterPercent: 0.3 + 1.2 * level,
    shimmerPercent: 1.5 + 4 * level,
    openQuotient: 0.6 + 0.2 * level,
    leftAmplitude: 1 - 0.5 * level,
    leftDelay: 0.08 * level,
    audioSnrDb: 32 - 14 * level,
  };
}

/** Adds one participant, with their treatment and the visits that lie in the past. */
export async function addParticipant(
  clinic: DemoClient,
  study: StudyDto,
  index: number,
  folder: string,
): Promise<void> {
  const random = seededRandom(index + 1);
  const [arm, exception] = [index % 2, EXCEPTIONS[index]];
  const isFemale = random.uniform() < 0.6;
  const since = exception === 'recent' ? 170 : 230 + 5 * index;
  const dayOf = (day: number): string => daysAgo(since - day);
  const { id } = await clinic.send<PatientDto>('POST', '/patients', {
    familyName: 'Synthetic',
    givenName: `No. ${index + 1}`,
    birthDate: daysAgo(Math.round(365 * (25 + 45 * random.uniform()))),
    recordNumber: `DEMO-${1001 + index}`,
    sex: isFemale ? 'female' : 'male',
  });
  const enrolment = await clinic.send<EnrolmentDto>('POST', `/patients/${id}/enrolments`, {
    ...{ studyId: study.id, armId: study.arms[arm]!.id },
    ...{ consentDate: dayOf(-14), consentForm: 'Demo', startDate: dayOf(0) },
  });
  const treatment = arm === 0 ? { kind: 'therapy', endDate: dayOf(35) } : { kind: 'surgery' };
  await clinic.send('POST', `/patients/${id}/interventions`, { ...treatment, date: dayOf(0) });

  const [f0, severity] = [
    (isFemale ? 210 : 135) + 12 * random.normal(),
    0.65 + 0.3 * random.uniform(),
  ];
  for (const [at, timepoint] of study.timepoints.entries()) {
    if (exception && at === SKIPPED_TIMEPOINT[exception]) continue;
    const disorder = clamp(severity * LEFT_BY_ARM[arm]![at]! + 0.05 * random.normal(), 0, 1);
    const session = await clinic.send<SessionDto>('POST', `/patients/${id}/sessions`, {
      date: dayOf(timepoint.day - Math.floor(7 * random.uniform()) - 1),
      notes: 'Synthetic: no person was recorded, and the ratings are simulated.',
      diagnoses: at === 0 ? ['polyp'] : [],
      ratings: { vhi10: Math.round(4 + 26 * disorder), 'grbas.grade': Math.round(3 * disorder) },
    });
    // The first two have repeated takes, from which their noise is known.
    const takes = index < 2 ? [{}, {}] : exception === 'shaky' && at === 0 ? [JUMP, {}] : [{}];
    for (const mishap of takes) {
      const options = { ...larynx(f0, disorder, random), ...mishap };
      const { video, audio, sidecar } = await writePhantom(folder, options);
      await clinic.upload(session.id, { video, audio, sidecar });
    }
  }
  if (exception !== 'withdrawn') return;
  const withdrawal = { date: dayOf(100), keepData: true };
  await clinic.send('PATCH', `/enrolments/${enrolment.id}`, {
    version: enrolment.version,
    withdrawal,
  });
}
