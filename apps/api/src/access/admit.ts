import { BadRequestException, ForbiddenException, NotFoundException } from '@nestjs/common';
import { idSchema, SITE_HEADER } from '@rima/contracts';
import type { Request } from 'express';
import type { Actor } from './actor.js';
import type { Audience, Role } from './rules.js';
import { SUBJECTS } from './subjects.js';

/** Each of these enters the scope that a request belongs to, and gives the role held there, or the refusal. */
type Finder = (
  actor: Actor,
  request: Request,
  id: string | undefined,
) => Promise<Role | undefined | Error>;

const noSuch = (noun: string): Error => new NotFoundException(`There is no such ${noun}.`);

const inSite: Finder = async (actor, request, id) => {
  const { sites } = actor.principal;
  const [, word = ''] =
    /^\/api\/v1\/((?:fhir\/)?[^/]*)/.exec((request.route as { path: string }).path) ?? [];
  const subject = 'id' in request.params && SUBJECTS[word];
  if (subject) {
    for (const site of id ? sites : []) {
      await actor.enter({ siteId: site.id });
      const owner = await subject.find(actor.db, id!);
      if (!owner) continue;
      actor.note({ patientIds: [owner.patientId] });
      return site.role;
    }
    return noSuch(subject.noun);
  }
  const named = request.get(SITE_HEADER)?.toLowerCase();
  if (!named && sites.length > 1)
    throw new BadRequestException(
      `You belong to several sites. Name one in the header ${SITE_HEADER}.`,
    );
  const site = named ? sites.find((own) => own.id === named) : sites[0];
  if (!site) return named ? noSuch('site') : undefined;
  await actor.enter({ siteId: site.id });
  return site.role;
};

const inStudy: Finder = async (actor, _request, id) => {
  const study = actor.principal.studies.find((own) => own.id === id);
  if (!study) return noSuch('study');
  await actor.enter({ studyId: study.id });
  return study.role;
};

const inServer: Finder = async ({ principal }) =>
  principal.user.operator ? 'operator' : undefined;

const FINDERS = { site: inSite, study: inStudy, server: inServer };

/** Enters the request's scope. Resolves to the refusal, if there is one, so that it can be audited. */
export async function admit(
  actor: Actor,
  request: Request,
  audience: Audience,
): Promise<Error | undefined> {
  const id = idSchema.safeParse(request.params.id).data;
  actor.note({ subjectId: id });
  await actor.enter({});
  const held = await FINDERS[audience.scope](actor, request, id);
  if (held instanceof Error) return held;
  const role = actor.principal.isAgent ? 'agent' : held;
  actor.role = role;
  if (audience.inPerson && actor.principal.tokenId)
    return new ForbiddenException('A token cannot do this. Sign in.');
  if (audience.roles.length === 0 || (role && audience.roles.includes(role))) return undefined;
  return new ForbiddenException(`This needs the role ${audience.roles.join(' or ')}.`);
}
