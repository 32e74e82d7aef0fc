-- AlterEnum
ALTER TYPE "AssetRole" ADD VALUE 'snapshot';
ALTER TYPE "AssetRole" ADD VALUE 'companion';

-- DropIndex
DROP INDEX "Asset_recordingId_role_key";

-- AlterTable
ALTER TABLE "Asset" ADD COLUMN     "partsSha256" TEXT,
ADD COLUMN     "position" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "uploadId" TEXT,
ADD COLUMN     "uploadKey" TEXT;

-- CreateTable
CREATE TABLE "Agent" (
    "id" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "codeHash" TEXT,
    "codeExpiresAt" TIMESTAMPTZ(3) NOT NULL,
    "secretHash" TEXT,
    "lastSeenAt" TIMESTAMPTZ(3),
    "backlog" JSONB,
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Agent_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Take" (
    "siteId" UUID NOT NULL,
    "id" UUID NOT NULL,
    "patientKey" UUID NOT NULL,
    "patientId" UUID NOT NULL,
    "recordingId" UUID NOT NULL,

    CONSTRAINT "Take_pkey" PRIMARY KEY ("siteId","id")
);

-- CreateIndex
CREATE UNIQUE INDEX "Agent_codeHash_key" ON "Agent"("codeHash");

-- CreateIndex
CREATE UNIQUE INDEX "Agent_secretHash_key" ON "Agent"("secretHash");

-- CreateIndex
CREATE UNIQUE INDEX "Take_recordingId_key" ON "Take"("recordingId");

-- CreateIndex
CREATE INDEX "Take_siteId_patientKey_idx" ON "Take"("siteId", "patientKey");

-- CreateIndex
CREATE UNIQUE INDEX "Asset_recordingId_role_position_key" ON "Asset"("recordingId", "role", "position");

-- AddForeignKey
ALTER TABLE "Agent" ADD CONSTRAINT "Agent_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- An agent's transaction names the agent as its user.
CREATE OR REPLACE FUNCTION scope_site() RETURNS uuid LANGUAGE plpgsql STABLE
SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
  claimed constant uuid := nullif(current_setting('rima.site', true), '')::uuid;
BEGIN
  RETURN coalesce(
    (SELECT "siteId" FROM "Membership" WHERE "userId" = scope_user() AND "siteId" = claimed),
    (SELECT "siteId" FROM "Agent" WHERE id = scope_user() AND "siteId" = claimed AND "revokedAt" IS NULL));
END $$;

-- Pairing, and looking up a token, come before there is a user.
ALTER TABLE "Agent" ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON "Agent" USING ((SELECT scope_user()) IS NULL OR "siteId" = (SELECT scope_site()));
ALTER TABLE "Take" ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON "Take" USING ("siteId" = (SELECT scope_site()));

CREATE FUNCTION erase_upload() RETURNS trigger LANGUAGE plpgsql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  IF OLD."uploadKey" IS DISTINCT FROM NEW."uploadKey" AND OLD."uploadKey" IS DISTINCT FROM NEW."objectKey" THEN
    INSERT INTO "ErasedObject" VALUES (OLD."uploadKey") ON CONFLICT DO NOTHING;
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER given_up AFTER UPDATE OF "uploadKey" OR DELETE ON "Asset"
  FOR EACH ROW WHEN (OLD."uploadKey" IS NOT NULL) EXECUTE FUNCTION erase_upload();
