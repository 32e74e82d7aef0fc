import { Controller, Get, ServiceUnavailableException } from '@nestjs/common';
import { CATALOGUE, catalogueSchema, type CatalogueEntry } from '@rima/contracts';
import { Database } from '@rima/database';
import { z } from 'zod';
import { Public, SignedIn } from '../access/rules.js';
import { Answers } from '../http/route.js';

@Controller()
export class SystemController {
  constructor(private readonly database: Database) {}

  @Get('health')
  @Public()
  @Answers(200, 'Whether the API and its database answer', z.object({ status: z.literal('ok') }))
  async health(): Promise<{ status: 'ok' }> {
    await this.database.$executeRaw`SELECT 1`.catch(() => {
      throw new ServiceUnavailableException('The database does not answer.');
    });
    return { status: 'ok' };
  }

  @Get('parameters')
  @SignedIn()
  @Answers(200, 'The catalogue of parameters', catalogueSchema)
  parameters(): { items: readonly CatalogueEntry[] } {
    return { items: CATALOGUE };
  }
}
