-- CreateEnum
CREATE TYPE "StudyRole" AS ENUM ('coordinator', 'analyst', 'rater');

-- AlterEnum
-- This migration adds more than one value to an enum.
-- With PostgreSQL versions 11 and earlier, this is not possible
-- in a single migration. This can be worked around by creating
-- multiple migrations, each migration adding only one value to
-- the enum.


ALTER TYPE "Role" ADD VALUE 'clinician';
ALTER TYPE "Role" ADD VALUE 'reader';

-- AlterTable
ALTER TABLE "User" ADD COLUMN     "operator" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "Patient" ADD COLUMN     "mergedIntoId" UUID,
ADD COLUMN     "sex" TEXT,
ADD COLUMN     "terms" TEXT,
ADD COLUMN     "version" INTEGER NOT NULL DEFAULT 1;

-- AlterTable
ALTER TABLE "Session" ADD COLUMN     "diagnoses" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "ratings" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "version" INTEGER NOT NULL DEFAULT 1;

-- AlterTable
ALTER TABLE "Recording" ADD COLUMN     "version" INTEGER NOT NULL DEFAULT 1;

-- AlterTable
ALTER TABLE "Analysis" ADD COLUMN "versionId" TEXT NOT NULL GENERATED ALWAYS AS (left(encode(sha256((
  coalesce(result #>> '{provenance,software,codeSha256}', '') || ' ' ||
  coalesce(result #>> '{provenance,model,sha256}', ''))::bytea), 'hex'), 12)) STORED;
ALTER TABLE "Analysis" ALTER COLUMN "versionId" DROP EXPRESSION;

-- CreateTable
CREATE TABLE "Invitation" (
    "id" UUID NOT NULL,
    "secretHash" TEXT NOT NULL,
    "email" TEXT NOT NULL,
    "siteId" UUID,
    "studyId" UUID,
    "role" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Invitation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PasswordReset" (
    "userId" UUID NOT NULL,
    "secretHash" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "adminId" UUID,

    CONSTRAINT "PasswordReset_pkey" PRIMARY KEY ("userId")
);

-- CreateTable
CREATE TABLE "ApiToken" (
    "id" UUID NOT NULL,
    "secretHash" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "userId" UUID NOT NULL,
    "siteId" UUID,
    "studyId" UUID,
    "role" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "lastUsedAt" TIMESTAMPTZ(3),
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "ApiToken_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "SignInAttempt" (
    "emailHash" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "since" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "SignInAttempt_pkey" PRIMARY KEY ("emailHash")
);

-- CreateTable
CREATE TABLE "AuditEntry" (
    "trail" UUID NOT NULL,
    "number" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "userId" UUID,
    "tokenId" UUID,
    "action" TEXT NOT NULL,
    "refused" BOOLEAN NOT NULL,
    "subjectId" UUID,
    "patientIds" UUID[],
    "detail" TEXT NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "AuditEntry_pkey" PRIMARY KEY ("trail","number")
);

-- CreateTable
CREATE TABLE "AuditHead" (
    "trail" UUID NOT NULL,
    "number" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "AuditHead_pkey" PRIMARY KEY ("trail")
);

-- CreateTable
CREATE TABLE "PatientTerm" (
    "siteId" UUID NOT NULL,
    "term" TEXT NOT NULL,
    "patientId" UUID NOT NULL,

    CONSTRAINT "PatientTerm_pkey" PRIMARY KEY ("siteId","term","patientId")
);

-- CreateTable
CREATE TABLE "Intervention" (
    "id" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "patientId" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "date" DATE NOT NULL,
    "endDate" DATE,
    "description" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "Intervention_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "AnalysisVersion" (
    "id" TEXT NOT NULL,
    "software" TEXT NOT NULL,
    "codeSha256" TEXT NOT NULL,
    "modelSha256" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "AnalysisVersion_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ErasedObject" (
    "objectKey" TEXT NOT NULL,

    CONSTRAINT "ErasedObject_pkey" PRIMARY KEY ("objectKey")
);

-- CreateTable
CREATE TABLE "Study" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL,
    "tasks" TEXT[],
    "scales" TEXT[],
    "target" INTEGER,
    "analysisVersionId" TEXT,
    "lockedAt" TIMESTAMPTZ(3),
    "version" INTEGER NOT NULL DEFAULT 1,
    "blindKey" UUID NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Study_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "StudyMember" (
    "userId" UUID NOT NULL,
    "studyId" UUID NOT NULL,
    "role" "StudyRole" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "StudyMember_pkey" PRIMARY KEY ("userId","studyId")
);

-- CreateTable
CREATE TABLE "StudySite" (
    "studyId" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "code" TEXT NOT NULL,
    "issued" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "StudySite_pkey" PRIMARY KEY ("studyId","siteId")
);

-- CreateTable
CREATE TABLE "Arm" (
    "id" UUID NOT NULL,
    "studyId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "position" INTEGER NOT NULL,

    CONSTRAINT "Arm_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Timepoint" (
    "id" UUID NOT NULL,
    "studyId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "day" INTEGER NOT NULL,
    "daysBefore" INTEGER NOT NULL,
    "daysAfter" INTEGER NOT NULL,

    CONSTRAINT "Timepoint_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Enrolment" (
    "id" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "studyId" UUID NOT NULL,
    "patientId" UUID NOT NULL,
    "armId" UUID NOT NULL,
    "pseudonym" TEXT NOT NULL,
    "consentDate" DATE NOT NULL,
    "consentForm" TEXT NOT NULL,
    "startDate" DATE NOT NULL,
    "withdrawnOn" DATE,
    "withdrawalReason" TEXT NOT NULL DEFAULT '',
    "usable" BOOLEAN NOT NULL DEFAULT true,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "Enrolment_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Visit" (
    "enrolmentId" UUID NOT NULL,
    "timepointId" UUID NOT NULL,
    "sessionId" UUID NOT NULL,
    "studyId" UUID NOT NULL,
    "siteId" UUID NOT NULL,

    CONSTRAINT "Visit_pkey" PRIMARY KEY ("enrolmentId","timepointId")
);

-- CreateTable
CREATE TABLE "Review" (
    "studyId" UUID NOT NULL,
    "analysisId" UUID NOT NULL,
    "accepted" BOOLEAN NOT NULL,
    "reason" TEXT NOT NULL,
    "userId" UUID NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "Review_pkey" PRIMARY KEY ("analysisId","studyId")
);

-- CreateTable
CREATE TABLE "BlindRating" (
    "studyId" UUID NOT NULL,
    "recordingId" UUID NOT NULL,
    "userId" UUID NOT NULL,
    "scores" JSONB NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "BlindRating_pkey" PRIMARY KEY ("recordingId","studyId","userId")
);

-- CreateTable
CREATE TABLE "LockedRecord" (
    "enrolmentId" UUID NOT NULL,
    "studyId" UUID NOT NULL,
    "record" JSON NOT NULL,

    CONSTRAINT "LockedRecord_pkey" PRIMARY KEY ("enrolmentId")
);

-- CreateIndex
CREATE UNIQUE INDEX "Invitation_secretHash_key" ON "Invitation"("secretHash");

-- CreateIndex
CREATE UNIQUE INDEX "PasswordReset_secretHash_key" ON "PasswordReset"("secretHash");

-- CreateIndex
CREATE UNIQUE INDEX "ApiToken_secretHash_key" ON "ApiToken"("secretHash");

-- CreateIndex
CREATE INDEX "PatientTerm_patientId_idx" ON "PatientTerm"("patientId");

-- CreateIndex
CREATE INDEX "Intervention_patientId_idx" ON "Intervention"("patientId");

-- CreateIndex
CREATE UNIQUE INDEX "StudySite_studyId_code_key" ON "StudySite"("studyId", "code");

-- CreateIndex
CREATE UNIQUE INDEX "Arm_id_studyId_key" ON "Arm"("id", "studyId");

-- CreateIndex
CREATE UNIQUE INDEX "Timepoint_id_studyId_key" ON "Timepoint"("id", "studyId");

-- CreateIndex
CREATE UNIQUE INDEX "Enrolment_id_studyId_siteId_key" ON "Enrolment"("id", "studyId", "siteId");

-- CreateIndex
CREATE UNIQUE INDEX "Enrolment_id_studyId_key" ON "Enrolment"("id", "studyId");

-- CreateIndex
CREATE UNIQUE INDEX "Enrolment_patientId_studyId_key" ON "Enrolment"("patientId", "studyId");

-- CreateIndex
CREATE UNIQUE INDEX "Enrolment_studyId_pseudonym_key" ON "Enrolment"("studyId", "pseudonym");

-- CreateIndex
CREATE INDEX "Visit_studyId_idx" ON "Visit"("studyId");

-- CreateIndex
CREATE UNIQUE INDEX "Visit_sessionId_enrolmentId_key" ON "Visit"("sessionId", "enrolmentId");

-- CreateIndex
CREATE UNIQUE INDEX "LockedRecord_enrolmentId_studyId_key" ON "LockedRecord"("enrolmentId", "studyId");

-- CreateIndex
CREATE INDEX "Patient_mergedIntoId_idx" ON "Patient"("mergedIntoId");

-- CreateIndex
CREATE INDEX "Session_siteId_date_idx" ON "Session"("siteId", "date");

DROP INDEX "Patient_siteId_createdAt_idx";
CREATE INDEX "Patient_siteId_createdAt_id_idx" ON "Patient"("siteId", "createdAt", "id");

DROP INDEX "Session_patientId_idx";
CREATE INDEX "Session_patientId_siteId_date_diagnoses_idx" ON "Session"("patientId", "siteId", "date", "diagnoses");

-- AddForeignKey
ALTER TABLE "Invitation" ADD CONSTRAINT "Invitation_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Invitation" ADD CONSTRAINT "Invitation_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "PasswordReset" ADD CONSTRAINT "PasswordReset_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ApiToken" ADD CONSTRAINT "ApiToken_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ApiToken" ADD CONSTRAINT "ApiToken_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ApiToken" ADD CONSTRAINT "ApiToken_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Patient" ADD CONSTRAINT "Patient_mergedIntoId_siteId_fkey" FOREIGN KEY ("mergedIntoId", "siteId") REFERENCES "Patient"("id", "siteId") ON DELETE NO ACTION ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Intervention" ADD CONSTRAINT "Intervention_patientId_siteId_fkey" FOREIGN KEY ("patientId", "siteId") REFERENCES "Patient"("id", "siteId") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Study" ADD CONSTRAINT "Study_analysisVersionId_fkey" FOREIGN KEY ("analysisVersionId") REFERENCES "AnalysisVersion"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StudyMember" ADD CONSTRAINT "StudyMember_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StudyMember" ADD CONSTRAINT "StudyMember_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StudySite" ADD CONSTRAINT "StudySite_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "StudySite" ADD CONSTRAINT "StudySite_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Arm" ADD CONSTRAINT "Arm_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Timepoint" ADD CONSTRAINT "Timepoint_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Enrolment" ADD CONSTRAINT "Enrolment_patientId_siteId_fkey" FOREIGN KEY ("patientId", "siteId") REFERENCES "Patient"("id", "siteId") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Enrolment" ADD CONSTRAINT "Enrolment_studyId_siteId_fkey" FOREIGN KEY ("studyId", "siteId") REFERENCES "StudySite"("studyId", "siteId") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Enrolment" ADD CONSTRAINT "Enrolment_armId_studyId_fkey" FOREIGN KEY ("armId", "studyId") REFERENCES "Arm"("id", "studyId") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Visit" ADD CONSTRAINT "Visit_enrolmentId_studyId_siteId_fkey" FOREIGN KEY ("enrolmentId", "studyId", "siteId") REFERENCES "Enrolment"("id", "studyId", "siteId") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Visit" ADD CONSTRAINT "Visit_timepointId_studyId_fkey" FOREIGN KEY ("timepointId", "studyId") REFERENCES "Timepoint"("id", "studyId") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Visit" ADD CONSTRAINT "Visit_sessionId_siteId_fkey" FOREIGN KEY ("sessionId", "siteId") REFERENCES "Session"("id", "siteId") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Review" ADD CONSTRAINT "Review_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Review" ADD CONSTRAINT "Review_analysisId_fkey" FOREIGN KEY ("analysisId") REFERENCES "Analysis"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "BlindRating" ADD CONSTRAINT "BlindRating_studyId_fkey" FOREIGN KEY ("studyId") REFERENCES "Study"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "BlindRating" ADD CONSTRAINT "BlindRating_recordingId_fkey" FOREIGN KEY ("recordingId") REFERENCES "Recording"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "LockedRecord" ADD CONSTRAINT "LockedRecord_enrolmentId_studyId_fkey" FOREIGN KEY ("enrolmentId", "studyId") REFERENCES "Enrolment"("id", "studyId") ON DELETE CASCADE ON UPDATE CASCADE;

UPDATE "User" SET operator = true WHERE id = (SELECT id FROM "User" ORDER BY "createdAt" LIMIT 1);

-- In byte order, the terms with one prefix are one range of the index.
ALTER TABLE "PatientTerm" ALTER COLUMN term TYPE text COLLATE "C";

CREATE FUNCTION add_terms() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "PatientTerm" ("siteId", term, "patientId")
    SELECT DISTINCT "siteId", term COLLATE "C", id FROM added, string_to_table(trim(terms), ' ') term
    ORDER BY 1, 2, 3;
  RETURN NULL;
END $$;
CREATE TRIGGER add_terms AFTER INSERT ON "Patient" REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION add_terms();

CREATE FUNCTION replace_terms() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM "PatientTerm" WHERE "patientId" = OLD.id;
  -- After a deletion NEW is null, and has no terms.
  INSERT INTO "PatientTerm" ("siteId", term, "patientId")
    SELECT DISTINCT NEW."siteId", term, NEW.id FROM string_to_table(trim(NEW.terms), ' ') term;
  RETURN NULL;
END $$;
CREATE TRIGGER replace_terms AFTER UPDATE OF terms OR DELETE ON "Patient"
  FOR EACH ROW EXECUTE FUNCTION replace_terms();
