import { resolve } from 'node:path';
import { InputError } from '@rima/contracts';
import { z } from 'zod';
import { archiveSettings, type ArchiveSettings } from './archives.js';

export interface S3Settings {
  /** The endpoint, with the bucket as its path. */
  readonly url: string;
  /** The scheme and host by which browsers and agents reach it, if those differ. */
  readonly publicUrl?: string;
  readonly accessKey: string;
  readonly secretKey: string;
  readonly region: string;
}

export interface OidcSettings {
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret: string;
}

export interface Settings {
  /** The data folder, as an absolute path. */
  readonly data: string;
  readonly host: string;
  readonly port: number;
  readonly publicUrl?: string;
  readonly databaseUrl?: string;
  readonly apiDatabaseUrl?: string;
  readonly redisUrl?: string;
  readonly s3?: S3Settings;
  readonly secret?: string;
  readonly uploadBytes: number;
  readonly workers: number;
  readonly threads?: number;
  readonly drainSeconds: number;
  readonly logLevel: 'error' | 'warn' | 'info';
  readonly metricsToken?: string;
  readonly setupCode?: string;
  readonly proxies: number;
  readonly requestsPerMinute: number;
  readonly abandonedDays: number;
  readonly model?: string;
  readonly idleMinutes: number;
  readonly oidc?: OidcSettings;
  readonly archives: readonly ArchiveSettings[];
}

/** Settings once the database is running and the secret is made. */
export type RunSettings = Settings & Required<Pick<Settings, 'databaseUrl' | 'secret'>>;

function wholeNumber(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

function url(protocol: RegExp, example: string): z.ZodOptional<z.ZodURL> {
  return z.url({ protocol, error: `must be a URL such as ${example}` }).optional();
}

const environmentSchema = z.object({
  RIMA_DATA: z.string().default('rima-data'),
  RIMA_HOST: z.string().default('127.0.0.1'),
  RIMA_PORT: wholeNumber(0, 65535).default(3000),
  RIMA_PUBLIC_URL: url(/^https?$/, 'https://rima.example.org'),
  RIMA_DATABASE_URL: url(/^postgres(ql)?$/, 'postgres://user:password@host/database'),
  RIMA_API_DATABASE_URL: url(/^postgres(ql)?$/, 'postgres://user:password@host/database'),
  RIMA_REDIS_URL: url(/^rediss?$/, 'redis://host:6379'),
  RIMA_S3_URL: url(/^https?$/, 'https://host/bucket'),
  RIMA_S3_PUBLIC_URL: url(/^https?$/, 'https://rima.example.org'),
  RIMA_S3_ACCESS_KEY: z.string().optional(),
  RIMA_S3_SECRET_KEY: z.string().optional(),
  RIMA_S3_REGION: z.string().default('us-east-1'),
  RIMA_SECRET: z.string().min(32, 'must have at least 32 characters').optional(),
  RIMA_MAX_UPLOAD_MB: wholeNumber(1, 160_000).default(32_000),
  RIMA_WORKERS: wholeNumber(0, 64).default(1),
  RIMA_THREADS: wholeNumber(1, 256).optional(),
  RIMA_DRAIN_SECONDS: wholeNumber(0, 86_400).default(300),
  RIMA_LOG_LEVEL: z.enum(['error', 'warn', 'info'], 'must be error, warn or info').default('warn'),
  RIMA_METRICS_TOKEN: z.string().min(32, 'must have at least 32 characters').optional(),
  RIMA_SETUP_CODE: z.string().min(16, 'must have at least 16 characters').optional(),
  RIMA_PROXIES: wholeNumber(0, 9).default(0),
  RIMA_REQUESTS_PER_MINUTE: wholeNumber(10, 1_000_000).default(12_000),
  RIMA_ABANDONED_DAYS: wholeNumber(1, 3650).default(14),
  RIMA_MODEL: z.string().optional(),
  RIMA_IDLE_MINUTES: wholeNumber(2, 720).default(30),
  RIMA_OIDC_ISSUER: url(/^https?$/, 'https://login.example.org'),
  RIMA_OIDC_CLIENT_ID: z.string().optional(),
  RIMA_OIDC_CLIENT_SECRET: z.string().optional(),
});

/** Options win over the environment. An empty variable counts as unset. */
export function readSettings(
  options: { data?: string; host?: string; port?: number },
  environment: Record<string, string | undefined> = process.env,
): Settings {
  const fromOptions = { RIMA_DATA: options.data, RIMA_HOST: options.host, RIMA_PORT: options.port };
  const given = [...Object.entries(environment), ...Object.entries(fromOptions)].filter(
    ([, value]) => value !== undefined && value !== '',
  );
  const { data: values, error } = environmentSchema.safeParse(Object.fromEntries(given));
  // The messages do not quote the values, which may hold passwords.
  if (error) {
    throw new InputError(error.issues.map((i) => `${i.path.join()} ${i.message}.`).join(' '));
  }
  return {
    data: resolve(values.RIMA_DATA),
    host: values.RIMA_HOST,
    port: values.RIMA_PORT,
    publicUrl: values.RIMA_PUBLIC_URL && new URL(values.RIMA_PUBLIC_URL).origin,
    databaseUrl: values.RIMA_DATABASE_URL,
    apiDatabaseUrl: values.RIMA_API_DATABASE_URL,
    redisUrl: values.RIMA_REDIS_URL,
    s3: s3Settings(values),
    secret: values.RIMA_SECRET,
    uploadBytes: values.RIMA_MAX_UPLOAD_MB * 1e6,
    workers: values.RIMA_WORKERS,
    threads: values.RIMA_THREADS,
    drainSeconds: values.RIMA_DRAIN_SECONDS,
    logLevel: values.RIMA_LOG_LEVEL,
    metricsToken: values.RIMA_METRICS_TOKEN,
    setupCode: values.RIMA_SETUP_CODE,
    proxies: values.RIMA_PROXIES,
    requestsPerMinute: values.RIMA_REQUESTS_PER_MINUTE,
    abandonedDays: values.RIMA_ABANDONED_DAYS,
    model: values.RIMA_MODEL && resolve(values.RIMA_MODEL),
    idleMinutes: values.RIMA_IDLE_MINUTES,
    oidc: oidcSettings(values),
    archives: archiveSettings(Object.fromEntries(given)),
  };
}

function s3Settings(values: z.infer<typeof environmentSchema>): S3Settings | undefined {
  const { RIMA_S3_URL: url, RIMA_S3_ACCESS_KEY: accessKey, RIMA_S3_SECRET_KEY: secretKey } = values;
  if (!url && !accessKey && !secretKey) return undefined;
  if (!url || !accessKey || !secretKey) {
    throw new InputError('Set RIMA_S3_URL, RIMA_S3_ACCESS_KEY and RIMA_S3_SECRET_KEY together.');
  }
  if (!/^\/[a-z0-9.-]{3,63}\/?$/.test(new URL(url).pathname)) {
    throw new InputError('RIMA_S3_URL must end with the bucket, as in https://host/bucket.');
  }
  const publicUrl = values.RIMA_S3_PUBLIC_URL && new URL(values.RIMA_S3_PUBLIC_URL).origin;
  return { url, publicUrl, accessKey, secretKey, region: values.RIMA_S3_REGION };
}

function oidcSettings(values: z.infer<typeof environmentSchema>): OidcSettings | undefined {
  const {
    RIMA_OIDC_ISSUER: issuer,
    RIMA_OIDC_CLIENT_ID: clientId,
    RIMA_OIDC_CLIENT_SECRET: clientSecret,
  } = values;
  if (!issuer && !clientId && !clientSecret) return undefined;
  if (!issuer || !clientId || !clientSecret || !values.RIMA_PUBLIC_URL) {
    throw new InputError(
      'Set RIMA_OIDC_ISSUER, RIMA_OIDC_CLIENT_ID, RIMA_OIDC_CLIENT_SECRET and RIMA_PUBLIC_URL together.',
    );
  }
  const { protocol, hostname } = new URL(issuer);
  if (protocol === 'http:' && !['localhost', '127.0.0.1', '[::1]'].includes(hostname))
    throw new InputError('RIMA_OIDC_ISSUER must start with https://.');
  return { issuer, clientId, clientSecret };
}
