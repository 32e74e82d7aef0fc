import { z } from 'zod';
import { emailSchema, idSchema, requiredText } from './fields.js';

export const MIN_PASSWORD_LENGTH = 10;

export const SITE_ROLES = ['admin', 'clinician', 'reader'] as const;
export const STUDY_ROLES = ['coordinator', 'analyst', 'rater'] as const;
export type SiteRole = (typeof SITE_ROLES)[number];
export type StudyRole = (typeof STUDY_ROLES)[number];

/** Names the site that a request is for, if the user has several. */
export const SITE_HEADER = 'Rima-Site';
/** Marks a request that no action of the user has caused, so that it does not put off the idle time-out. */
export const BACKGROUND_HEADER = 'Rima-Background';

const password = z.string().max(128, 'must have at most 128 characters');
const newPassword = password.min(
  MIN_PASSWORD_LENGTH,
  `must have at least ${MIN_PASSWORD_LENGTH} characters`,
);

export const signInSchema = z.strictObject({ email: emailSchema, password });
export type SignIn = z.infer<typeof signInSchema>;

export const setupSchema = z.strictObject({
  siteName: requiredText(200),
  name: requiredText(200),
  email: emailSchema,
  password: newPassword,
  code: z
    .string()
    .trim()
    .max(200)
    .optional()
    .describe("The server's RIMA_SETUP_CODE, if it has one"),
});
export type Setup = z.infer<typeof setupSchema>;

export const setupStateSchema = z.object({
  needed: z.boolean(),
  needsCode: z.literal(true).optional(),
  singleSignOn: z.boolean(),
});
export type SetupState = z.infer<typeof setupStateSchema>;

export const passwordChangeSchema = z.strictObject({ current: password, password: newPassword });
export type PasswordChange = z.infer<typeof passwordChangeSchema>;

export const linkSecretSchema = z.strictObject({
  secret: z.string().max(100).describe('What follows # in the link'),
});
export type LinkSecret = z.infer<typeof linkSecretSchema>;

export const passwordResetSchema = linkSecretSchema.extend({ password: newPassword });
export type PasswordReset = z.infer<typeof passwordResetSchema>;

export const acceptanceSchema = linkSecretSchema.extend({
  name: requiredText(200).optional().describe('For a new account'),
  password: newPassword.optional().describe('For a new account; else sign in first'),
});
export type Acceptance = z.infer<typeof acceptanceSchema>;

export const openedInvitationSchema = z.object({
  email: z.string(),
  place: z.string().describe("The site's or the study's name"),
  role: z.enum([...SITE_ROLES, ...STUDY_ROLES]),
  hasAccount: z.boolean(),
});
export type OpenedInvitation = z.infer<typeof openedInvitationSchema>;

export const singleSignOnSchema = z.strictObject({
  invitation: linkSecretSchema.shape.secret.optional(),
});
export type SingleSignOn = z.infer<typeof singleSignOnSchema>;

const sitePlace = z.object({ id: idSchema, name: z.string(), role: z.enum(SITE_ROLES) });
const studyPlace = sitePlace.extend({ role: z.enum(STUDY_ROLES) });

export const meSchema = z.object({
  user: z.object({ id: idSchema, name: z.string(), email: z.string(), operator: z.boolean() }),
  site: sitePlace.nullable().describe(`The one that ${SITE_HEADER} names, or else the first`),
  sites: z.array(sitePlace),
  studies: z.array(studyPlace),
  limits: z.object({ uploadBytes: z.int().describe('The largest file') }),
});
export type Me = z.infer<typeof meSchema>;
