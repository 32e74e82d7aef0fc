-- A request's transaction names its user, and the site or the study that it works in.
-- The site or study counts only if the user belongs to it.
CREATE FUNCTION scope_user() RETURNS uuid LANGUAGE sql STABLE
  RETURN nullif(current_setting('rima.user', true), '')::uuid;

CREATE FUNCTION scope_site() RETURNS uuid LANGUAGE plpgsql STABLE
SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  RETURN (SELECT "siteId" FROM "Membership" WHERE "userId" = scope_user()
    AND "siteId" = nullif(current_setting('rima.site', true), '')::uuid);
END $$;

CREATE FUNCTION scope_study() RETURNS uuid LANGUAGE plpgsql STABLE
SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  RETURN (SELECT "studyId" FROM "StudyMember" WHERE "userId" = scope_user()
    AND "studyId" = nullif(current_setting('rima.study', true), '')::uuid);
END $$;

CREATE FUNCTION scope_is_operator() RETURNS boolean LANGUAGE sql STABLE
  RETURN EXISTS (SELECT FROM "User" WHERE id = scope_user() AND operator);

-- An admin who could reset anyone else could walk into another site or study as that person.
CREATE FUNCTION may_reset(admin uuid, person uuid) RETURNS boolean LANGUAGE sql STABLE
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT EXISTS (SELECT FROM "Membership" m JOIN "User" u ON u.id = m."userId"
      WHERE u.id = person AND NOT operator)
    AND NOT EXISTS (SELECT "siteId" FROM "Membership" WHERE "userId" = person
      EXCEPT SELECT "siteId" FROM "Membership" WHERE "userId" = admin AND role = 'admin')
    AND NOT EXISTS (SELECT "studyId" FROM "StudyMember" WHERE "userId" = person
      EXCEPT SELECT "studyId" FROM "StudyMember" WHERE "userId" = admin AND role = 'coordinator')
$$;

DO $$
DECLARE
  -- Within a sub-select, a function is called once for the statement.
  site constant text := '"siteId" = (SELECT scope_site())';
  study constant text := '"studyId" = (SELECT scope_study())';
  -- Signing in, and following an invitation, come before there is a user.
  nobody constant text := '(SELECT scope_user()) IS NULL';
  operator constant text := '(SELECT scope_is_operator())';
  own constant text := '"userId" = (SELECT scope_user())';
  joined constant text := '"studyId" IN (SELECT "studyId" FROM "StudySite")';
  rule record;
BEGIN
  FOR rule IN SELECT unnest(tables) AS name, writes, reads FROM (VALUES
    ('{Patient,PatientTerm,Intervention,Session,Recording,Asset,Job,Analysis,Measurement,Enrolment,Visit}'::text[],
      site, NULL),
    ('{Review}', study, 'EXISTS (SELECT FROM "Analysis" a WHERE a.id = "analysisId")'),
    ('{BlindRating}', study, 'EXISTS (SELECT FROM "Recording" r WHERE r.id = "recordingId")'),
    ('{LockedRecord}', study, NULL),
    ('{Arm,Timepoint}', study, joined),
    ('{StudySite}', concat_ws(' OR ', study, site), NULL),
    ('{Study}', 'id = (SELECT scope_study())',
      nobody || ' OR id IN (SELECT "studyId" FROM "StudySite")'),
    ('{Membership}', concat_ws(' OR ', nobody, site), own),
    ('{StudyMember}', concat_ws(' OR ', nobody, study), own),
    ('{Invitation}', concat_ws(' OR ', nobody, site, study, operator), NULL),
    ('{ApiToken}', concat_ws(' OR ', nobody, site, study, own), NULL),
    ('{Login,Account}', concat_ws(' OR ', nobody, own), NULL),
    ('{PasswordReset}', concat_ws(' OR ', nobody, operator, 'may_reset(scope_user(), "userId")'), NULL),
    ('{Verification,SignInAttempt,ErasedObject}', nobody, NULL),
    -- Audits and studies name people and sites from all over the server.
    ('{User}', nobody, 'true'),
    ('{Site}', concat_ws(' OR ', nobody, operator), 'true'),
    ('{AuditEntry}', 'false', 'trail = (SELECT coalesce(scope_site(), scope_study(),
      CASE WHEN scope_is_operator() THEN ''00000000-0000-0000-0000-000000000000''::uuid END))')
  ) rules (tables, writes, reads) LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', rule.name);
    EXECUTE format('CREATE POLICY own ON %I USING (%s)', rule.name, rule.writes);
    IF rule.reads IS NOT NULL THEN
      EXECUTE format('CREATE POLICY shown ON %I FOR SELECT USING (%s)', rule.name, rule.reads);
    END IF;
  END LOOP;
END $$;

-- The few things that a request may do beyond its scope.

CREATE FUNCTION unfinished_jobs() RETURNS SETOF uuid LANGUAGE sql STABLE
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT id FROM "Job" WHERE status IN ('queued', 'running') AND scope_user() IS NULL
  ORDER BY "createdAt"
$$;

CREATE FUNCTION found_study(study uuid) RETURNS void LANGUAGE sql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  INSERT INTO "Study" (id, name, description, "blindKey") VALUES (study, '', '', gen_random_uuid());
  INSERT INTO "StudySite" ("studyId", "siteId", code) VALUES (study, scope_site(), 'A');
  INSERT INTO "StudyMember" ("studyId", "userId", role) VALUES (study, scope_user(), 'coordinator');
$$;

-- It also makes a data lock wait for the calling transaction.
CREATE FUNCTION study_is_open(study uuid) RETURNS boolean LANGUAGE sql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT "lockedAt" IS NULL FROM "Study" WHERE id = study FOR SHARE
$$;

-- The only way in which the API can delete a recording or a result.
CREATE FUNCTION erase_patient(patient uuid) RETURNS void LANGUAGE plpgsql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
  recordings uuid[];
  jobs uuid[];
BEGIN
  PERFORM FROM "Patient" WHERE id = patient AND "siteId" = scope_site() FOR UPDATE;
  IF NOT FOUND THEN RAISE EXCEPTION 'There is no such patient'; END IF;
  -- The locks wait for an upload or a result that is being stored, whose objects must go too.
  recordings := ARRAY(SELECT r.id FROM "Recording" r JOIN "Session" s ON s.id = r."sessionId"
    WHERE s."patientId" = patient FOR UPDATE);
  jobs := ARRAY(SELECT id FROM "Job" WHERE "recordingId" = ANY (recordings) FOR UPDATE);
  INSERT INTO "ErasedObject"
    SELECT "objectKey" FROM "Asset" WHERE "recordingId" = ANY (recordings) AND "objectKey" IS NOT NULL
    UNION SELECT file ->> 'objectKey' FROM "Analysis", jsonb_array_elements(files) file
      WHERE id = ANY (jobs);
  DELETE FROM "Enrolment"
    WHERE "patientId" IN (SELECT id FROM "Patient" WHERE id = patient OR "mergedIntoId" = patient);
  DELETE FROM "Measurement" WHERE "analysisId" = ANY (jobs);
  DELETE FROM "Analysis" WHERE id = ANY (jobs);
  DELETE FROM "Job" WHERE id = ANY (jobs);
  DELETE FROM "Asset" WHERE "recordingId" = ANY (recordings);
  DELETE FROM "Recording" WHERE id = ANY (recordings);
  DELETE FROM "Session" WHERE "patientId" = patient;
  DELETE FROM "Intervention" WHERE "patientId" = patient;
  DELETE FROM "Patient" WHERE id = patient OR "mergedIntoId" = patient;
END $$;
