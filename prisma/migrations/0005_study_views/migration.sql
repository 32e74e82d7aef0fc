ALTER TABLE "Enrolment" ADD COLUMN "passedOver" UUID[] DEFAULT ARRAY[]::UUID[];
ALTER TABLE "Visit" ADD COLUMN "byHand" BOOLEAN NOT NULL DEFAULT false;
ALTER TABLE "Study" ADD COLUMN "lockedCount" INTEGER NOT NULL DEFAULT 0;

-- All that a study can see of its sites' data. Days count from the participant's start date.

CREATE VIEW "StudyParticipant" AS
  SELECT e.id, e."siteId", e."armId", e.pseudonym, e.usable,
    CASE WHEN e.usable THEN p.sex END AS sex,
    -- The few who are older could be told by their age.
    CASE WHEN e.usable AND p."birthDate" IS NOT NULL
      THEN least(90, extract(year FROM age(e."startDate", p."birthDate")))::int END AS age,
    coalesce(s."lockedAt"::date, current_date) - e."startDate" AS today,
    e."withdrawnOn" - e."startDate" AS "withdrawnDay"
  FROM "Enrolment" e JOIN "Patient" p ON p.id = e."patientId" JOIN "Study" s ON s.id = e."studyId"
  WHERE e."studyId" = (SELECT scope_study());

CREATE VIEW "StudyVisit" AS
  SELECT v."enrolmentId", v."timepointId", v."sessionId", v."siteId",
    s.date - e."startDate" AS day, s.diagnoses, s.ratings
  FROM "Visit" v JOIN "Enrolment" e ON e.id = v."enrolmentId" JOIN "Session" s ON s.id = v."sessionId"
  WHERE v."studyId" = (SELECT scope_study()) AND e.usable AND s.date <= coalesce(e."withdrawnOn", 'infinity');

-- A visit's recordings of the study's tasks, each with its newest analysis of the pinned version.
CREATE VIEW "StudyTake" AS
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
    SELECT a.id AS "analysisId", a.quality, a.files, j.settings FROM "Job" j JOIN "Analysis" a ON a.id = j.id
    WHERE j."recordingId" = r.id AND a."versionId" = s."analysisVersionId"
    ORDER BY j."createdAt" DESC LIMIT 1
  ) a ON true
  LEFT JOIN "Review" w ON w."analysisId" = a."analysisId" AND w."studyId" = s.id;

CREATE VIEW "StudyAnalysis" AS
  SELECT a.id, a.result, a.files
  FROM "StudyTake" t JOIN "Analysis" a ON a.id = t."analysisId";

CREATE VIEW "StudyMeasurement" AS
  SELECT m."analysisId", m.parameter, m.value
  FROM "StudyTake" t JOIN "Measurement" m ON m."analysisId" = t."analysisId"
  WHERE m.value IS NOT NULL;

-- `visited` and `withdrawn` are null where that has not happened.
CREATE FUNCTION visit_state(t "Timepoint", visited int, today int, withdrawn int)
RETURNS text LANGUAGE sql IMMUTABLE RETURN CASE
  WHEN visited BETWEEN t.day - t."daysBefore" AND t.day + t."daysAfter" THEN 'done'
  WHEN visited IS NOT NULL THEN 'outside'
  WHEN withdrawn <= t.day + t."daysAfter" THEN 'withdrawn'
  WHEN today > t.day + t."daysAfter" THEN 'missed'
  WHEN today >= t.day - t."daysBefore" THEN 'due'
  ELSE 'upcoming' END;

-- Chooses anew each visit that was not set by hand, so that the order of data entry does not matter.
-- A site does so for one of its patients; a study, for all its participants.
CREATE FUNCTION link_visits(patient uuid) RETURNS void LANGUAGE plpgsql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
  enrolments constant uuid[] := ARRAY(
    SELECT id FROM "Enrolment"
    WHERE "patientId" = patient AND "siteId" = (SELECT scope_site()) AND study_is_open("studyId")
    UNION ALL SELECT id FROM "Enrolment"
    WHERE "studyId" = (SELECT scope_study()) AND (SELECT study_is_open(scope_study())));
BEGIN
  DELETE FROM "Visit" WHERE "enrolmentId" = ANY (enrolments) AND NOT "byHand";
  INSERT INTO "Visit" ("enrolmentId", "timepointId", "sessionId", "studyId", "siteId")
  SELECT DISTINCT ON (e.id, t.id) e.id, t.id, s.id, e."studyId", e."siteId"
  FROM "Enrolment" e JOIN "Study" study ON study.id = e."studyId"
  JOIN "Timepoint" t ON t."studyId" = study.id JOIN "Session" s ON s."patientId" = e."patientId",
  LATERAL (SELECT EXISTS (SELECT FROM "Recording"
    WHERE "sessionId" = s.id AND task = ANY (study.tasks)) AS recorded) r
  WHERE e.id = ANY (enrolments) AND (recorded OR s.ratings <> '{}') AND s.id <> ALL (e."passedOver")
    AND s.date - e."startDate" BETWEEN t.day - t."daysBefore" AND t.day + t."daysAfter"
    AND s.date <= coalesce(e."withdrawnOn", 'infinity')
    AND NOT EXISTS (SELECT FROM "Visit" WHERE "enrolmentId" = e.id AND "sessionId" = s.id)
  ORDER BY e.id, t.id, recorded DESC, abs(s.date - e."startDate" - t.day), s.date, s."createdAt"
  ON CONFLICT DO NOTHING;
END $$;

-- Each recording keeps the settings of its newest analysis.
CREATE FUNCTION reanalyse_study() RETURNS SETOF uuid LANGUAGE sql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  INSERT INTO "Job" (id, "siteId", "recordingId", settings)
  SELECT gen_random_uuid(), "siteId", t.id,
    (SELECT settings FROM "Job" WHERE "recordingId" = t.id
      ORDER BY status = 'failed', "createdAt" DESC LIMIT 1)
  FROM "StudyTake" t WHERE state IN ('other-version', 'failed')
  RETURNING id
$$;
