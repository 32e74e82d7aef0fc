CREATE TYPE "JobFault" AS ENUM ('recording', 'server', 'cancelled');

ALTER TABLE "Job" ADD COLUMN "bulk" BOOLEAN NOT NULL DEFAULT false, ADD COLUMN "fault" "JobFault";
UPDATE "Job" SET fault = CASE WHEN error LIKE 'The analysis broke off%' THEN 'server' ELSE 'recording' END::"JobFault"
  WHERE status = 'failed';

CREATE TABLE "Worker" (
    "id" UUID NOT NULL,
    "host" TEXT NOT NULL,
    "software" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "seenAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "state" TEXT NOT NULL,

    CONSTRAINT "Worker_pkey" PRIMARY KEY ("id")
);

-- Nobody waits in the chair for what a script sends of an earlier visit.
CREATE FUNCTION mark_bulk() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.bulk := NEW.bulk OR EXISTS (SELECT FROM "Recording" r JOIN "Session" s ON s.id = r."sessionId"
    WHERE r.id = NEW."recordingId" AND s.date < current_date - 2
      AND current_setting('rima.script', true) = 'true');
  RETURN NEW;
END $$;
CREATE TRIGGER bulk BEFORE INSERT ON "Job" FOR EACH ROW EXECUTE FUNCTION mark_bulk();

CREATE OR REPLACE FUNCTION reanalyse_study() RETURNS SETOF uuid LANGUAGE sql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  INSERT INTO "Job" (id, "siteId", "recordingId", bulk, settings)
  SELECT gen_random_uuid(), "siteId", t.id, true,
    (SELECT settings FROM "Job" WHERE "recordingId" = t.id
      ORDER BY status = 'failed', "createdAt" DESC LIMIT 1)
  FROM "StudyTake" t WHERE state IN ('other-version', 'failed')
  RETURNING id
$$;

-- Those of the ids that are unfinished, or all that are.
DROP FUNCTION unfinished_jobs;
CREATE FUNCTION unfinished_jobs(ids uuid[] DEFAULT NULL) RETURNS TABLE (id uuid, bulk boolean)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT id, bulk FROM (
    SELECT id, bulk, "createdAt" FROM "Job" WHERE status IN ('queued', 'running')
    UNION ALL SELECT id, false, "createdAt" FROM "Model" WHERE state = 'checking'
  ) work WHERE scope_user() IS NULL AND (ids IS NULL OR id = ANY (ids)) ORDER BY bulk, "createdAt"
$$;

-- One job of the request's site; or, for the operator and with no id, all bulk work.
CREATE FUNCTION cancel_jobs(job uuid) RETURNS SETOF uuid LANGUAGE sql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  UPDATE "Job" SET status = 'failed', fault = 'cancelled',
    error = CASE WHEN job IS NULL THEN 'The server''s operator cancelled it.' ELSE 'It was cancelled.' END
  WHERE status IN ('queued', 'running') AND CASE WHEN job IS NULL THEN bulk AND scope_is_operator()
    ELSE id = job AND "siteId" = scope_site() END
  RETURNING id
$$;

-- A failure stands until its recording has a later job.
CREATE FUNCTION standing_failures() RETURNS SETOF "Job" LANGUAGE sql STABLE AS $$
  SELECT * FROM "Job" j WHERE status = 'failed' AND NOT EXISTS
    (SELECT FROM "Job" WHERE "recordingId" = j."recordingId" AND "createdAt" > j."createdAt")
$$;

CREATE FUNCTION retry_failures(kind "JobFault") RETURNS SETOF uuid LANGUAGE sql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT pg_advisory_xact_lock(hashtext('rima.retry'));
  INSERT INTO "Job" (id, "siteId", "recordingId", "modelId", bulk, settings)
  SELECT gen_random_uuid(), "siteId", "recordingId", "modelId", bulk, settings
  FROM standing_failures() WHERE fault = kind AND (kind = 'server' OR bulk) AND scope_is_operator()
  RETURNING id
$$;

-- Counts for the operator and the metrics. They hold nothing of a patient.
CREATE FUNCTION job_counts() RETURNS TABLE (state text, count int, oldest timestamptz)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT state, count(*)::int, min("createdAt") FROM (
    SELECT CASE WHEN status = 'running' THEN 'running' WHEN bulk THEN 'bulk' ELSE 'waiting' END AS state,
      "createdAt" FROM "Job" WHERE status IN ('queued', 'running')
    UNION ALL SELECT CASE WHEN fault = 'cancelled' THEN 'cancelled' ELSE coalesce(fault, 'recording') || 'Fault' END,
      "createdAt" FROM standing_failures() WHERE fault IS DISTINCT FROM 'cancelled' OR bulk
  ) jobs WHERE scope_user() IS NULL OR scope_is_operator() GROUP BY state
$$;

CREATE FUNCTION storage_use() RETURNS TABLE (site uuid, recordings int, originals float8, results float8)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT s.id, coalesce(a.recordings, 0), coalesce(a.bytes, 0), coalesce(r.bytes, 0) FROM "Site" s
  LEFT JOIN (SELECT "siteId", count(DISTINCT "recordingId")::int AS recordings, sum(bytes)::float8 AS bytes
    FROM "Asset" a JOIN (SELECT id FROM "Recording" WHERE "completedAt" IS NOT NULL) r ON r.id = a."recordingId"
    GROUP BY "siteId") a ON a."siteId" = s.id
  LEFT JOIN (SELECT "siteId", sum(bytes) AS bytes FROM (
      SELECT DISTINCT "siteId", "objectKey", bytes
      FROM "Analysis", jsonb_to_recordset(files) AS file ("objectKey" text, bytes float8)
    ) files GROUP BY "siteId") r ON r."siteId" = s.id
  WHERE scope_user() IS NULL OR scope_is_operator()
$$;
