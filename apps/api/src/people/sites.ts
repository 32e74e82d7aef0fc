import type { List, SiteDto } from '@rima/contracts';
import type { Actor } from '../access/actor.js';

export async function listSites({ db }: Actor): Promise<List<SiteDto>> {
  return {
    items: await db.site.findMany({ select: { id: true, name: true }, orderBy: { name: 'asc' } }),
  };
}
