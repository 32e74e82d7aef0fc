import { Body, Controller, Get, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { OPERATORS, Requires } from '../access/rules.js';
import { newResetLink } from '../auth/password.service.js';
import { found } from '../http/found.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { newInvitation } from './people.service.js';
import { listSites } from './sites.js';

@Controller()
export class OperatorController {
  @Get('sites')
  @Requires(OPERATORS, 'site.list')
  @Answers(200, "The server's sites", api.siteListSchema)
  sites(@CurrentActor() actor: Actor): Promise<api.List<api.SiteDto>> {
    return listSites(actor);
  }

  @Post('sites')
  @Requires(OPERATORS, 'site.create')
  @Answers(201, 'Add a site, and invite its first admin', api.madeSiteSchema)
  async addSite(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newSiteSchema }) { name, adminEmail }: api.NewSite,
  ): Promise<api.MadeSite> {
    const { id } = await actor.db.site.create({ data: { name } });
    actor.note({ subjectId: id });
    return {
      id,
      name,
      invitation: await this.invite(actor, id, { email: adminEmail, role: 'admin' }),
    };
  }

  @Post('sites/:id/invitations')
  @Requires(OPERATORS, 'invitation.create')
  @Answers(201, "Invite a person to any site; the site's audit shows it", api.linkSchema)
  async invite(
    @CurrentActor() actor: Actor,
    @Id() siteId: string,
    @Body({ schema: api.siteInvitationSchema }) body: api.NewInvitation,
  ): Promise<api.LinkDto> {
    found(await actor.db.site.findUnique({ where: { id: siteId } }), 'site');
    actor.note({ alsoIn: [siteId] });
    return newInvitation(actor, { siteId }, body);
  }

  @Get('users')
  @Requires(OPERATORS, 'user.list')
  @Answers(200, "The server's accounts", api.userListSchema)
  async users(@CurrentActor() { db }: Actor): Promise<api.List<api.UserDto>> {
    return {
      items: await db.user.findMany({
        select: { id: true, name: true, email: true },
        orderBy: { name: 'asc' },
      }),
    };
  }

  @Post('users/:id/password-reset')
  @Requires(OPERATORS, 'password.link')
  @Answers(201, 'Make a link by which any person sets a new password', api.linkSchema)
  async reset(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.LinkDto> {
    actor.note({
      detail: found(await actor.db.user.findUnique({ where: { id } }), 'account').email,
    });
    return newResetLink(actor.db, id);
  }
}
