CREATE TYPE "ModelState" AS ENUM ('checking', 'ready', 'refused');

ALTER TABLE "Job" ADD COLUMN     "brief" JSONB NOT NULL DEFAULT '{}',
ADD COLUMN     "modelId" UUID,
ADD COLUMN     "paintedFrames" INTEGER NOT NULL DEFAULT 0;

CREATE TABLE "WorklistEntry" (
    "recordingId" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "newsAt" TIMESTAMPTZ(3) NOT NULL,
    "seenAt" TIMESTAMPTZ(3),
    "rejectedId" UUID,

    CONSTRAINT "WorklistEntry_pkey" PRIMARY KEY ("recordingId")
);

CREATE TABLE "Model" (
    "id" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "sha256" TEXT NOT NULL,
    "bytes" INTEGER NOT NULL,
    "objectKey" TEXT NOT NULL,
    "state" "ModelState" NOT NULL DEFAULT 'checking',
    "problem" TEXT,
    "isActive" BOOLEAN,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Model_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "WorklistEntry_siteId_seenAt_newsAt_recordingId_idx" ON "WorklistEntry"("siteId", "seenAt", "newsAt", "recordingId");

CREATE UNIQUE INDEX "WorklistEntry_recordingId_siteId_key" ON "WorklistEntry"("recordingId", "siteId");

CREATE UNIQUE INDEX "Model_id_siteId_key" ON "Model"("id", "siteId");

CREATE UNIQUE INDEX "Model_siteId_isActive_key" ON "Model"("siteId", "isActive");

CREATE INDEX "Job_siteId_paintedFrames_idx" ON "Job"("siteId", "paintedFrames");

ALTER TABLE "WorklistEntry" ADD CONSTRAINT "WorklistEntry_recordingId_siteId_fkey" FOREIGN KEY ("recordingId", "siteId") REFERENCES "Recording"("id", "siteId") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Model" ADD CONSTRAINT "Model_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Job" ADD CONSTRAINT "Job_modelId_siteId_fkey" FOREIGN KEY ("modelId", "siteId") REFERENCES "Model"("id", "siteId") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Model" ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON "Model" USING ("siteId" = (SELECT scope_site()));
ALTER TABLE "WorklistEntry" ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON "WorklistEntry" USING ("siteId" = (SELECT scope_site()));

CREATE TRIGGER immutable BEFORE UPDATE OF "objectKey", bytes, sha256 ON "Model"
  FOR EACH ROW EXECUTE FUNCTION refuse_change();

-- The queue delivers a model that waits for its check as it does a job.
CREATE OR REPLACE FUNCTION unfinished_jobs() RETURNS SETOF uuid LANGUAGE sql STABLE
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT id FROM (
    SELECT id, "createdAt" FROM "Job" WHERE status IN ('queued', 'running')
    UNION ALL SELECT id, "createdAt" FROM "Model" WHERE state = 'checking'
  ) work WHERE scope_user() IS NULL ORDER BY "createdAt"
$$;

CREATE FUNCTION abridge_settings() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW."paintedFrames" := coalesce(jsonb_array_length(NEW.settings -> 'painted'), 0);
  NEW.brief := jsonb_set(NEW.settings, '{painted}', (
    SELECT coalesce(jsonb_agg(one - 'runs'), '[]') FROM jsonb_array_elements(NEW.settings -> 'painted') one
  ), create_if_missing => false);
  RETURN NEW;
END $$;

CREATE TRIGGER abridge BEFORE INSERT OR UPDATE OF settings ON "Job"
  FOR EACH ROW EXECUTE FUNCTION abridge_settings();
UPDATE "Job" SET settings = settings;

CREATE FUNCTION renew_worklist() RETURNS trigger LANGUAGE plpgsql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  IF TG_TABLE_NAME = 'Recording' THEN
    INSERT INTO "WorklistEntry" ("recordingId", "siteId", "newsAt") VALUES (NEW.id, NEW."siteId", NEW."createdAt");
  ELSIF TG_TABLE_NAME = 'Review' THEN
    UPDATE "WorklistEntry" SET "seenAt" = NULL, "newsAt" = now(), "rejectedId" = NEW."analysisId"
    WHERE "recordingId" = (SELECT "recordingId" FROM "Job" WHERE id = NEW."analysisId");
  ELSIF TG_OP = 'INSERT' THEN
    UPDATE "WorklistEntry" SET "seenAt" = NULL, "newsAt" = NEW."createdAt", "rejectedId" = NULL
    WHERE "recordingId" = NEW."recordingId";
  ELSE
    UPDATE "WorklistEntry" SET "seenAt" = NULL WHERE "recordingId" = NEW."recordingId";
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER announced AFTER INSERT ON "Recording" FOR EACH ROW EXECUTE FUNCTION renew_worklist();
CREATE TRIGGER requested AFTER INSERT ON "Job" FOR EACH ROW EXECUTE FUNCTION renew_worklist();
CREATE TRIGGER ended AFTER UPDATE OF status ON "Job" FOR EACH ROW
  WHEN (NEW.status IN ('done', 'failed') AND NEW.status <> OLD.status) EXECUTE FUNCTION renew_worklist();
CREATE TRIGGER rejected AFTER INSERT OR UPDATE ON "Review" FOR EACH ROW
  WHEN (NOT NEW.accepted) EXECUTE FUNCTION renew_worklist();

INSERT INTO "WorklistEntry" ("recordingId", "siteId", "newsAt")
  SELECT id, "siteId", greatest("createdAt", (SELECT max("createdAt") FROM "Job" WHERE "recordingId" = r.id))
  FROM "Recording" r;

-- An analysis does not count while a later one, made with a site's own model, may hold corrections that it lacks.
CREATE OR REPLACE VIEW "StudyTake" AS
  SELECT r.id, v."enrolmentId", v."timepointId", v."siteId", r.task,
    a."analysisId", a.quality, a.settings, a.files,
    row_number() OVER (PARTITION BY v."enrolmentId", v."timepointId", r.task
      ORDER BY r."createdAt", r.id)::int AS number,
    CASE WHEN a."analysisId" IS NOT NULL THEN
      CASE w.accepted WHEN true THEN 'accepted' WHEN false THEN 'rejected' ELSE 'unreviewed' END
    ELSE (SELECT CASE status WHEN 'done' THEN 'other-version' WHEN 'failed' THEN 'failed' ELSE 'waiting' END
      FROM "Job" WHERE "recordingId" = r.id ORDER BY "createdAt" DESC LIMIT 1)
    END AS state,
    coalesce(w.reason, '') AS reason, coalesce(w.version, 0) AS "reviewVersion"
  FROM "StudyVisit" v
  JOIN "Study" s ON s.id = (SELECT scope_study())
  JOIN "Recording" r ON r."sessionId" = v."sessionId" AND r.task = ANY (s.tasks) AND r."completedAt" IS NOT NULL
  LEFT JOIN LATERAL (
    SELECT a.id AS "analysisId", a.quality, a.files, j.settings, a."versionId"
    FROM "Job" j JOIN "Analysis" a ON a.id = j.id
    WHERE j."recordingId" = r.id AND (a."versionId" = s."analysisVersionId" OR j."modelId" IS NOT NULL)
    ORDER BY j."createdAt" DESC LIMIT 1
  ) a ON a."versionId" = s."analysisVersionId"
  LEFT JOIN "Review" w ON w."analysisId" = a."analysisId" AND w."studyId" = s.id;
