-- An analysis does not count while a later one, finished or not, may hold corrections that it lacks.
-- One that was cancelled, or that the server broke off, is still owed.
CREATE OR REPLACE VIEW "StudyTake" AS
  SELECT r.id, v."enrolmentId", v."timepointId", v."siteId", r.task,
    a."analysisId", a.quality, a.settings, a.files,
    row_number() OVER (PARTITION BY v."enrolmentId", v."timepointId", r.task
      ORDER BY r."createdAt", r.id)::int AS number,
    CASE WHEN a."analysisId" IS NOT NULL THEN
      CASE w.accepted WHEN true THEN 'accepted' WHEN false THEN 'rejected' ELSE 'unreviewed' END
    ELSE (SELECT CASE WHEN status = 'done' OR fault <> 'recording' THEN 'other-version'
        WHEN status = 'failed' THEN 'failed' ELSE 'waiting' END
      FROM "Job" WHERE "recordingId" = r.id ORDER BY "createdAt" DESC LIMIT 1)
    END AS state,
    coalesce(w.reason, '') AS reason, coalesce(w.version, 0) AS "reviewVersion"
  FROM "StudyVisit" v
  JOIN "Study" s ON s.id = (SELECT scope_study())
  JOIN "Recording" r ON r."sessionId" = v."sessionId" AND r.task = ANY (s.tasks) AND r."completedAt" IS NOT NULL
  LEFT JOIN LATERAL (
    SELECT a.id AS "analysisId", a.quality, a.files, j.settings, j."createdAt"
    FROM "Job" j JOIN "Analysis" a ON a.id = j.id
    WHERE j."recordingId" = r.id AND a."versionId" = s."analysisVersionId"
    ORDER BY j."createdAt" DESC LIMIT 1
  ) a ON NOT EXISTS (SELECT FROM "Job" WHERE "recordingId" = r.id AND "createdAt" > a."createdAt"
    AND status <> 'failed' AND (settings <> a.settings OR "modelId" IS NOT NULL))
  LEFT JOIN "Review" w ON w."analysisId" = a."analysisId" AND w."studyId" = s.id;

-- An upload that has not arrived whole makes no visit.
CREATE OR REPLACE FUNCTION link_visits(patient uuid) RETURNS void LANGUAGE plpgsql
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
    WHERE "sessionId" = s.id AND task = ANY (study.tasks) AND "completedAt" IS NOT NULL) AS recorded) r
  WHERE e.id = ANY (enrolments) AND (recorded OR s.ratings <> '{}') AND s.id <> ALL (e."passedOver")
    AND s.date - e."startDate" BETWEEN t.day - t."daysBefore" AND t.day + t."daysAfter"
    AND s.date <= coalesce(e."withdrawnOn", 'infinity')
    AND NOT EXISTS (SELECT FROM "Visit" WHERE "enrolmentId" = e.id AND "sessionId" = s.id)
  ORDER BY e.id, t.id, recorded DESC, abs(s.date - e."startDate" - t.day), s.date, s."createdAt"
  ON CONFLICT DO NOTHING;
END $$;

-- A run that broke off may have stored files that no row names. A key that ends in a slash is a folder.
CREATE FUNCTION erase_unfinished() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "ErasedObject" VALUES (format('sites/%s/analyses/%s/', OLD."siteId", OLD.id)) ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;
CREATE TRIGGER erased AFTER DELETE ON "Job" FOR EACH ROW
  WHEN (OLD.status <> 'done') EXECUTE FUNCTION erase_unfinished();
