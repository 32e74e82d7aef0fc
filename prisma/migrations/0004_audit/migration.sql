CREATE TRIGGER immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON "AuditEntry"
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- A player asks for one file hundreds of times. An entry stands for the same reads within this time after it.
CREATE FUNCTION audit_repeat_time() RETURNS interval LANGUAGE sql STABLE AS $$ SELECT interval '5 minutes' $$;

-- The only way in which the API can write to the audit. libs/database/src/audit-chain.ts checks the hashes.
CREATE FUNCTION append_audit(
  trail uuid, token uuid, action text, refused boolean, subject uuid, patients uuid[], detail text
) RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp AS $$
#variable_conflict use_column
DECLARE
  head "AuditHead";
  moment timestamptz(3);
BEGIN
  IF NOT refused AND action ~ '\.(read|list)$' THEN
    -- The lock lets requests that come at once see each other's entries.
    SELECT * INTO head FROM "AuditHead" h WHERE h.trail = append_audit.trail FOR UPDATE;
    PERFORM FROM "AuditEntry" e
      WHERE e.trail = head.trail AND e.number > head.number - 500
        AND e.at > clock_timestamp() - audit_repeat_time() AND NOT e.refused
        AND (e."userId", e."tokenId", e.action, e."subjectId", e."patientIds", e.detail) IS NOT DISTINCT FROM
          (scope_user(), token, append_audit.action, subject, patients, append_audit.detail)
      ORDER BY e.number DESC LIMIT 1;
    IF FOUND THEN RETURN; END IF;
  END IF;
  INSERT INTO "AuditHead" AS h VALUES (append_audit.trail, 1, '')
    ON CONFLICT (trail) DO UPDATE SET number = h.number + 1 RETURNING * INTO head;
  moment := clock_timestamp();
  head.hash := encode(sha256(convert_to(array_to_string(ARRAY[
    head.hash, head.trail::text, head.number::text, (extract(epoch FROM moment) * 1000)::bigint::text,
    scope_user()::text, token::text, action, refused::text, subject::text,
    array_to_string(patients, ','), detail], E'\n', ''), 'UTF8')), 'hex');
  INSERT INTO "AuditEntry"
    (trail, number, at, "userId", "tokenId", action, refused, "subjectId", "patientIds", detail, hash)
    VALUES (head.trail, head.number, moment, scope_user(), token, action, refused, subject, patients,
      detail, head.hash);
  UPDATE "AuditHead" SET hash = head.hash WHERE trail = head.trail;
END $$;
