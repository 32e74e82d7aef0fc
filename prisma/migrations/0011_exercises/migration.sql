CREATE TABLE "ExerciseTake" (
    "id" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "sessionId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "notesSha256" TEXT NOT NULL,
    "description" JSON NOT NULL,
    "objectKey" TEXT NOT NULL,
    "bytes" INTEGER NOT NULL,
    "sha256" TEXT NOT NULL,
    "result" JSON,
    "summary" JSON,
    "excluded" BOOLEAN NOT NULL DEFAULT false,
    "version" INTEGER NOT NULL DEFAULT 1,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "ExerciseTake_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "ExerciseTake_sessionId_sha256_key" ON "ExerciseTake"("sessionId", "sha256");

ALTER TABLE "ExerciseTake" ADD CONSTRAINT "ExerciseTake_sessionId_siteId_fkey" FOREIGN KEY ("sessionId", "siteId") REFERENCES "Session"("id", "siteId") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "ExerciseTake" ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON "ExerciseTake" USING ("siteId" = (SELECT scope_site()));

CREATE TRIGGER immutable BEFORE UPDATE OF "objectKey", bytes, sha256, description, "notesSha256" ON "ExerciseTake"
  FOR EACH ROW EXECUTE FUNCTION refuse_change();
CREATE TRIGGER measured BEFORE UPDATE OF result, summary ON "ExerciseTake"
  FOR EACH ROW WHEN (OLD.result IS NOT NULL) EXECUTE FUNCTION refuse_change();

-- The first step of an erasure, and the only way in which the API can delete a take.
CREATE FUNCTION erase_exercises(patient uuid) RETURNS void LANGUAGE plpgsql
SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  -- The lock waits for a take that is being entered or moved.
  PERFORM FROM "Patient" WHERE id = patient AND "siteId" = scope_site() FOR UPDATE;
  IF NOT FOUND THEN RAISE EXCEPTION 'There is no such patient'; END IF;
  WITH erased AS (
    DELETE FROM "ExerciseTake" t USING "Session" s WHERE s.id = t."sessionId" AND s."patientId" = patient
    RETURNING "objectKey"
  ) INSERT INTO "ErasedObject" SELECT "objectKey" FROM erased;
END $$;
