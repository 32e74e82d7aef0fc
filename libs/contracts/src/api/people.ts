import { z } from 'zod';
import { SITE_ROLES, STUDY_ROLES } from './account.js';
import { emailSchema, idSchema, listOf, requiredText } from './fields.js';

const role = z.enum([...SITE_ROLES, ...STUDY_ROLES]);
const person = z.object({ id: idSchema, name: z.string(), email: z.string() });

export const siteRoleSchema = z.strictObject({ role: z.enum(SITE_ROLES) });
export const studyRoleSchema = z.strictObject({ role: z.enum(STUDY_ROLES) });
export const siteInvitationSchema = siteRoleSchema.extend({ email: emailSchema });
export const studyInvitationSchema = studyRoleSchema.extend({ email: emailSchema });
export type NewInvitation = z.infer<typeof siteInvitationSchema | typeof studyInvitationSchema>;

export const linkSchema = z.object({
  path: z.string().describe("Follows the server's address. It is shown only now, and works once"),
  expiresAt: z.iso.datetime(),
});
export type LinkDto = z.infer<typeof linkSchema>;

export const tokenSchema = z.object({
  id: idSchema,
  name: z.string(),
  role,
  owner: z.string(),
  place: z.string(),
  createdAt: z.iso.datetime(),
  lastUsedAt: z.iso.datetime().nullable(),
});
export type TokenDto = z.infer<typeof tokenSchema>;
export const tokenListSchema = listOf(tokenSchema);

export const newStudyTokenSchema = z.strictObject({ name: requiredText(100) });
export const newSiteTokenSchema = newStudyTokenSchema.extend({
  role: z.enum(['clinician', 'reader']),
});
export type NewToken = z.infer<typeof newSiteTokenSchema>;

export const madeTokenSchema = z.object({
  id: idSchema,
  secret: z.string().describe('Send it as "Authorization: Bearer …". It is shown only now'),
});
export type MadeToken = z.infer<typeof madeTokenSchema>;

export const peopleSchema = z.object({
  members: z.array(person.extend({ role })),
  invitations: z.array(
    z.object({ id: idSchema, email: z.string(), role, expiresAt: z.iso.datetime() }),
  ),
  tokens: z.array(tokenSchema),
});
export type People = z.infer<typeof peopleSchema>;

export const newSiteSchema = z.strictObject({ name: requiredText(200), adminEmail: emailSchema });
export type NewSite = z.infer<typeof newSiteSchema>;

export const siteSchema = z.object({ id: idSchema, name: z.string() });
export type SiteDto = z.infer<typeof siteSchema>;
export const siteListSchema = listOf(siteSchema);
export const madeSiteSchema = siteSchema.extend({ invitation: linkSchema });
export type MadeSite = z.infer<typeof madeSiteSchema>;

export const userListSchema = listOf(person);
export type UserDto = z.infer<typeof person>;
