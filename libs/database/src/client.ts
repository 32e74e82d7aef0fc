import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient, type Prisma } from './generated/client.js';

export type Transaction = Prisma.TransactionClient;

export class Database extends PrismaClient {
  constructor(url: string) {
    super({
      // Prisma asks for a row's relations all at once, also on a transaction's one connection.
      adapter: new PrismaPg({
        connectionString: url,
        connectionTimeoutMillis: 30_000,
        pipeline: true,
      }),
      // The defaults, 2 and 5 s, fail sound requests while an analysis keeps the machine busy.
      transactionOptions: { maxWait: 30_000, timeout: 60_000 },
    });
  }
}
