import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  Inject,
  NotFoundException,
  Post,
  Redirect,
  Res,
} from '@nestjs/common';
import { singleSignOnSchema, type SingleSignOn } from '@rima/contracts';
import { log } from '@rima/log';
import type { RunSettings } from '@rima/settings';
import type { Response } from 'express';
import { z } from 'zod';
import { Public } from '../access/rules.js';
import { Answers } from '../http/route.js';
import { SETTINGS } from '../tokens.js';
import { LoginService } from './login.service.js';
import { CALLBACK_PATH, FLOW_MINUTES, SingleSignOnService } from './single-sign-on.service.js';

/** The page has the words for each. */
function causeOf(error: Error): string {
  if (error instanceof ForbiddenException) return 'unknown';
  if (error instanceof NotFoundException) return 'invitation';
  log.warn({ error }, 'Single sign-on failed');
  return 'failed';
}

@Controller('auth/sso')
export class SingleSignOnController {
  constructor(
    private readonly flows: SingleSignOnService,
    private readonly logins: LoginService,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  @Post()
  @Public()
  @Answers(
    200,
    'Start single sign-on; when signed in, it connects the account',
    z.object({ url: z.string() }),
  )
  async start(
    @Body({ schema: singleSignOnSchema }) { invitation }: SingleSignOn,
    @Res({ passthrough: true }) response: Response,
  ): Promise<{ url: string }> {
    const { url, state } = await this.flows.start(
      invitation,
      await this.logins.userOf(response.req.headers.cookie),
    );
    response.cookie('rima.sso', state, {
      path: CALLBACK_PATH,
      httpOnly: true,
      sameSite: 'lax',
      secure: this.settings.publicUrl?.startsWith('https:'),
      maxAge: 60_000 * FLOW_MINUTES,
    });
    return { url };
  }

  @Get('callback')
  @Public()
  @Redirect()
  @Answers(302, 'Where the identity provider sends the browser back')
  async finish(@Res({ passthrough: true }) response: Response): Promise<{ url: string }> {
    const { headers, originalUrl } = response.req;
    const state = /(?:^|; *)rima\.sso=([\w-]+)/.exec(headers.cookie ?? '')?.[1] ?? '';
    try {
      const present = await this.logins.userOf(headers.cookie);
      const userId = await this.flows.finish(originalUrl, state, present);
      response.setHeader('Set-Cookie', await this.logins.signInAs(userId, 'single sign-on'));
      return { url: '/' };
    } catch (error) {
      return { url: `/?sso=${causeOf(error as Error)}` };
    }
  }
}
