import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { LinkDto, MadeSite, StudyDto, TakePage } from '@rima/contracts';
import { DemoClient } from './client.js';
import { rateAll, reviewAll } from './judging.js';
import { addParticipant } from './participant.js';

const DESIGN = {
  name: 'Synthetic demo: surgery against therapy',
  description: 'Recordings, ratings and effects are all made up. Only the analysis is real.',
  scales: ['grbas.grade', 'visual.amplitudeLeft', 'visual.phaseAsymmetry'],
  arms: [{ name: 'Therapy' }, { name: 'Surgery' }],
  timepoints: [
    { name: 'Before', day: 0, daysBefore: 30, daysAfter: 0 },
    { name: 'Six weeks', day: 42, daysBefore: 14, daysAfter: 14 },
    { name: 'Six months', day: 182, daysBefore: 28, daysAfter: 28 },
  ],
};

/** Each site has both arms, and the first has enough patients for a reference range. */
const SITE_OF = [0, 1, 2, 0, 0, 2, 0, 0, 1, 0, 1, 2];

async function untilAnalysed(coordinator: DemoClient, path: string): Promise<void> {
  for (let shown = 0; ; await setTimeout(2000)) {
    const { total } = await coordinator.send<TakePage>('GET', `${path}/takes?state=waiting`);
    if (total === 0) return;
    if (total !== shown) console.error(`Recordings still to analyse: ${(shown = total)}`);
  }
}

/** Runs a three-site trial on an empty server, through its API. Resolves to the accounts' addresses. */
export async function runTrial(
  url: string,
  password: string,
  participants: number,
): Promise<string[]> {
  const person = (name: string): DemoClient => new DemoClient(url, name, password);
  const coordinator = person('coordinator');
  await coordinator.send('POST', '/setup', { ...coordinator.account, siteName: 'Demo site A' });
  let study = await coordinator.send<StudyDto>('POST', '/studies', {
    ...DESIGN,
    target: participants,
  });
  const path = `/studies/${study.id}`;
  const invite = async (place: string, name: string, role: string): Promise<DemoClient> =>
    person(name).join(
      await coordinator.send<LinkDto>('POST', `${place}/invitations`, {
        email: person(name).account.email,
        role,
      }),
    );

  const [clinics, siteIds] = [
    [await invite('/site', 'clinician', 'clinician')],
    [study.sites[0]!.id],
  ];
  for (const letter of ['B', 'C']) {
    const admin = person(`admin ${letter}`);
    const site = await coordinator.send<MadeSite>('POST', '/sites', {
      name: `Demo site ${letter}`,
      adminEmail: admin.account.email,
    });
    clinics.push(await admin.join(site.invitation));
    siteIds.push(site.id);
  }
  study = await coordinator.send<StudyDto>('PATCH', path, { version: study.version, siteIds });
  const analyst = await invite(path, 'analyst', 'analyst');
  const raters = [await invite(path, 'rater 1', 'rater'), await invite(path, 'rater 2', 'rater')];

  const folder = await mkdtemp(join(tmpdir(), 'rima-demo-'));
  try {
    for (let index = 0; index < participants; index++) {
      console.error(`Drawing participant ${index + 1} of ${participants}`);
      await addParticipant(clinics[SITE_OF[index % SITE_OF.length]!]!, study, index, folder);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  await untilAnalysed(coordinator, path);
  // The worker may have started after the study was made.
  await coordinator.send('POST', `${path}/reanalyse`, {});
  await untilAnalysed(coordinator, path);
  const asymmetry = await reviewAll(coordinator, path);
  for (const [seed, rater] of raters.entries()) await rateAll(rater, path, asymmetry, seed);
  return [coordinator, ...clinics, analyst, ...raters].map(({ account }) => account.email);
}
