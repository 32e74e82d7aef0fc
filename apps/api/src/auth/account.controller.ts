import { Body, Controller, Get, Inject, Post, Req, Res } from '@nestjs/common';
import * as api from '@rima/contracts';
import type { RunSettings } from '@rima/settings';
import type { Request, Response } from 'express';
import type { AfterCommit } from '../access/actor.js';
import { CurrentPrincipal, type Principal } from '../access/principal.js';
import { ANY_PERSON, Public, Requires, SignedIn } from '../access/rules.js';
import { Answers } from '../http/route.js';
import { SETTINGS } from '../tokens.js';
import { JoiningService } from './joining.service.js';
import { LoginService } from './login.service.js';
import { PasswordService } from './password.service.js';
import { SetupService } from './setup.service.js';

const Cookies = (): ParameterDecorator => Res({ passthrough: true });

@Controller()
export class AccountController {
  constructor(
    private readonly logins: LoginService,
    private readonly setup: SetupService,
    private readonly passwords: PasswordService,
    private readonly joining: JoiningService,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  @Get('setup')
  @Public()
  @Answers(200, 'Whether the first account is still to be made', api.setupStateSchema)
  async setupState(): Promise<api.SetupState> {
    const { oidc, setupCode } = this.settings;
    const needed = await this.setup.isNeeded();
    return {
      needed,
      needsCode: needed && setupCode ? true : undefined,
      singleSignOn: Boolean(oidc),
    };
  }

  @Post('setup')
  @Public()
  @Answers(204, 'Make the first account and its site, and sign in')
  async createFirst(
    @Body({ schema: api.setupSchema }) body: api.Setup,
    @Cookies() response: Response,
  ): Promise<void> {
    await this.setup.createFirstAccount(body, this.settings.setupCode);
    await this.signIn(body, response);
  }

  @Post('auth/sign-in')
  @Public()
  @Answers(204, 'Sign in; the answer sets a cookie')
  async signIn(
    @Body({ schema: api.signInSchema }) body: api.SignIn,
    @Cookies() response: Response,
  ): Promise<void> {
    response.setHeader('Set-Cookie', await this.logins.signIn(body));
  }

  @Post('auth/sign-out')
  @SignedIn()
  @Answers(204, 'End this sign-in')
  async signOut(@Cookies() response: Response): Promise<void> {
    response.setHeader('Set-Cookie', await this.logins.signOut(response.req.headers.cookie));
  }

  @Post('auth/invitation')
  @Public()
  @Answers(200, 'What an invitation is for', api.openedInvitationSchema)
  invitation(
    @Body({ schema: api.linkSecretSchema }) { secret }: api.LinkSecret,
  ): Promise<api.OpenedInvitation> {
    return this.joining.describe(secret);
  }

  @Post('auth/join')
  @Public()
  @Answers(204, 'Accept an invitation, and sign in')
  async join(
    @Body({ schema: api.acceptanceSchema }) body: api.Acceptance,
    @Cookies() response: Response,
  ): Promise<void> {
    const present = await this.logins.userOf(response.req.headers.cookie);
    const userId = await this.joining.acceptWithPassword(body, present);
    if (userId !== present)
      response.setHeader('Set-Cookie', await this.logins.signInAs(userId, 'invitation'));
  }

  @Post('auth/reset')
  @Public()
  @Answers(204, 'Set a password by a reset link, and sign in')
  async reset(
    @Body({ schema: api.passwordResetSchema }) body: api.PasswordReset,
    @Cookies() response: Response,
  ): Promise<void> {
    response.setHeader(
      'Set-Cookie',
      await this.logins.signInAs(await this.passwords.reset(body), 'reset link'),
    );
  }

  @Get('me')
  @SignedIn()
  @Answers(200, 'The user, with their sites and studies', api.meSchema)
  me(@CurrentPrincipal() { user, sites, studies }: Principal, @Req() request: Request): api.Me {
    const site = sites.find(({ id }) => id === request.get(api.SITE_HEADER)) ?? sites[0] ?? null;
    return { user, site, sites, studies, limits: { uploadBytes: this.settings.uploadBytes } };
  }

  @Post('me/password')
  @Requires(ANY_PERSON, 'password.submit')
  @Answers(204, 'Change the password; all other sign-ins end')
  changePassword(
    @CurrentPrincipal() { user }: Principal,
    @Body({ schema: api.passwordChangeSchema }) body: api.PasswordChange,
    @Cookies() response: Response,
  ): AfterCommit<void> {
    // Apart from the request's transaction, so that a wrong guess stays counted.
    return async () => {
      await this.passwords.change(user, body);
      response.setHeader('Set-Cookie', await this.logins.signInAs(user.id, 'new password'));
    };
  }
}
