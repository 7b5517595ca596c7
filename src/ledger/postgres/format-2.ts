const TABLES = `
  -- The gateway fills this in for the deliveries of format 1, since only it can read their messages.
  CREATE TABLE requests (
    id bigint PRIMARY KEY REFERENCES deliveries ON DELETE CASCADE,
    iin text COLLATE "C" NOT NULL,
    pharmacy text COLLATE "C" NOT NULL,
    kind text NOT NULL,
    result text COLLATE "C" NOT NULL,
    codes text NOT NULL,
    date date NOT NULL,
    trace_number text COLLATE "C" NOT NULL,
    rx_number text COLLATE "C",
    reference_number bigint,
    claim_date date,
    service_date date,
    message_id text,
    written_at_ms bigint,
    claim_id bigint
  );
  CREATE INDEX requests_by_trace ON requests (ltrim(trace_number, '0'), pharmacy, iin, claim_date);
  CREATE INDEX requests_by_rx
    ON requests (ltrim(coalesce(rx_number, ''), '0'), pharmacy, iin, claim_date, service_date);
  CREATE INDEX requests_by_reference ON requests (reference_number, iin);
  CREATE INDEX requests_by_result ON requests (result, iin, date);
  DROP INDEX entries_by_rx, entries_by_trace;

  CREATE TABLE settlements (
    id bigint PRIMARY KEY REFERENCES deliveries,
    settled_by text NOT NULL,
    reason text NOT NULL,
    settled_at_ms bigint NOT NULL
  );

  ALTER TABLE deliveries ADD ledger_format smallint NOT NULL DEFAULT 1;
  ALTER TABLE intents ADD stage text NOT NULL DEFAULT '', ADD checks integer NOT NULL DEFAULT 0,
    ADD check_at_ms bigint NOT NULL DEFAULT 0;
  UPDATE intents SET stage = kind || '-sent';
  -- Format 1 showed that a claim was being withdrawn by a reversal intent that had the claim's numbers and no entry.
  UPDATE intents SET stage = 'claim-given-up' WHERE kind = 'claim' AND EXISTS (
    SELECT FROM intents r WHERE r.kind = 'reversal' AND r.claim_entry_id IS NULL AND r.iin = intents.iin
      AND r.pharmacy = intents.pharmacy AND r.trace_number = intents.trace_number AND r.id > intents.id);

  CREATE TRIGGER requests_never_change BEFORE UPDATE OR TRUNCATE ON requests EXECUTE FUNCTION refuse_rewrite();
  -- A row may go only with its delivery, and that cascade runs inside a trigger.
  CREATE TRIGGER requests_stay BEFORE DELETE ON requests FOR EACH ROW WHEN (pg_trigger_depth() = 0)
    EXECUTE FUNCTION refuse_rewrite();
  CREATE TRIGGER settlements_stay BEFORE UPDATE OR DELETE OR TRUNCATE ON settlements
    EXECUTE FUNCTION refuse_rewrite();
`;

// `apply_batch` is as format 1 made it, and calls these while it holds the lock of each pharmacy in the batch.
const FUNCTIONS = `
  CREATE OR REPLACE FUNCTION append_entry(e entries) RETURNS void LANGUAGE plpgsql AS $$
  BEGIN
    IF e.claim_entry_id IS NOT NULL THEN
      IF (SELECT iin = e.iin AND pharmacy = e.pharmacy AND kind = 'claim' FROM entries WHERE id = e.claim_entry_id)
        IS NOT TRUE THEN RAISE EXCEPTION 'A reversal names no claim of its pharmacy';
      END IF;
    END IF;
    INSERT INTO entries SELECT e.*;
    INSERT INTO daily_totals AS t
    VALUES (e.iin, e.pharmacy, e.date, e.kind, e.payee, coalesce(e.carrier, ''), coalesce(e.group_id, ''), 1,
      e.amount_cents)
    ON CONFLICT ON CONSTRAINT daily_totals_pkey
    DO UPDATE SET entry_count = t.entry_count + 1, amount_cents = t.amount_cents + excluded.amount_cents;
  END $$;

  -- Whether the search that a gateway made would now find more. It is the search of src/ledger/history.ts.
  CREATE FUNCTION has_moved_on(seen jsonb) RETURNS boolean LANGUAGE plpgsql
    SET plan_cache_mode = force_generic_plan AS $$
  DECLARE
    s requests := jsonb_populate_record(NULL::requests, seen);
    from_date date := seen->>'from_date';
    rx_from_date date := seen->>'rx_from_date';
    to_date date := seen->>'to_date';
    last_id bigint := (SELECT max(id + 0) FROM (
      SELECT id FROM requests WHERE ltrim(trace_number, '0') = ltrim(s.trace_number, '0')
        AND pharmacy = s.pharmacy AND iin = s.iin AND claim_date BETWEEN from_date AND to_date
      UNION ALL
      SELECT id FROM requests WHERE ltrim(coalesce(rx_number, ''), '0') = ltrim(s.rx_number, '0')
        AND pharmacy = s.pharmacy AND iin = s.iin AND claim_date IS NOT NULL
        AND (claim_date BETWEEN rx_from_date AND to_date OR service_date = s.service_date)
      UNION ALL
      SELECT id FROM requests WHERE reference_number = s.reference_number AND iin = s.iin
        AND pharmacy = s.pharmacy AND claim_date IS NOT NULL) AS found);
  BEGIN
    -- The "+ 0" above keeps the planner from walking the primary key backwards to find the maximum.
    IF last_id > (seen->>'last_request_id')::bigint THEN RETURN true; END IF;
    IF seen->>'intents' IS NULL THEN RETURN false; END IF;
    RETURN seen->>'intents' <> (
      SELECT coalesce(string_agg(key_hash || ':' || attempts, ',' ORDER BY key_hash), '') FROM intents
      WHERE iin = s.iin AND pharmacy = s.pharmacy AND (
        key_hash = seen->>'key_hash'
        OR ltrim(trace_number, '0') = ltrim(s.trace_number, '0')
        OR ltrim(coalesce(rx_number, ''), '0') = ltrim(s.rx_number, '0')
        OR claim_entry_id = (SELECT e.id FROM entries e WHERE e.reference_number = s.reference_number AND e.iin = s.iin)));
  END $$;

  -- Every conflict is found before the first change, so there is never anything to undo.
  CREATE OR REPLACE FUNCTION apply_commit(w jsonb, packed bytea) RETURNS integer LANGUAGE plpgsql AS $$
  DECLARE
    d deliveries := jsonb_populate_record(NULL::deliveries, w->'delivery');
    q requests := jsonb_populate_record(NULL::requests, w->'request');
    e entries := jsonb_populate_record(NULL::entries, w->'entry');
    a accounts := jsonb_populate_record(NULL::accounts, w->'account');
    settled_hash text := w->'settles'->>'key_hash';
  BEGIN
    IF NOT w ? 'request' THEN RAISE EXCEPTION 'The ledger has a newer format than this gateway. Upgrade it'; END IF;
    IF a.family IS NOT NULL THEN
      IF coalesce((SELECT version FROM accounts WHERE iin = a.iin AND family = a.family), 0) <> a.version - 1
        THEN RETURN 0;
      END IF;
    END IF;
    IF e.claim_entry_id IS NOT NULL THEN
      IF EXISTS (SELECT FROM entries WHERE claim_entry_id = e.claim_entry_id) THEN RETURN 0; END IF;
    END IF;
    IF w ? 'seen' THEN
      IF has_moved_on(w->'seen') THEN RETURN 0; END IF;
    END IF;
    IF settled_hash IS NOT NULL THEN
      IF EXISTS (SELECT FROM intents WHERE key_hash = settled_hash AND attempts <> (w->'settles'->>'attempt')::integer)
        THEN RETURN 0;
      END IF;
    END IF;
    INSERT INTO deliveries
      (key_hash, iin, pharmacy, delivery_key, event, client, received_at_ms, format, charset, made_entry, messages,
        ledger_format)
    VALUES (d.key_hash, d.iin, d.pharmacy, d.delivery_key, d.event, d.client, d.received_at_ms, d.format, d.charset,
      (w ? 'entry')::integer, packed, 2)
    ON CONFLICT (key_hash) DO NOTHING RETURNING id INTO q.id;
    IF NOT FOUND THEN RETURN 0; END IF;
    INSERT INTO requests SELECT q.*;
    e.id := q.id;
    IF w ? 'entry' THEN PERFORM append_entry(e); END IF;
    IF a.family IS NOT NULL THEN
      INSERT INTO accounts SELECT a.*
      ON CONFLICT (iin, family) DO UPDATE SET version = excluded.version, accumulators = excluded.accumulators;
    END IF;
    IF w->'settles' ? 'follow_up_at_ms' THEN
      UPDATE intents SET stage = 'claim-not-found', lease_end_ms = 0, checks = 0,
        check_at_ms = (w->'settles'->>'follow_up_at_ms')::bigint WHERE key_hash = settled_hash;
    ELSIF settled_hash IS NOT NULL THEN DELETE FROM intents WHERE key_hash = settled_hash;
    END IF;
    IF w ? 'settlement' THEN
      INSERT INTO settlements
      SELECT * FROM jsonb_populate_record(NULL::settlements, w->'settlement' || jsonb_build_object('id', q.id));
    END IF;
    RETURN 1;
  END $$;

  -- The attempt's number; 0 when a lease is in the way, and -1 for a conflict.
  CREATE OR REPLACE FUNCTION start_attempt(w jsonb, packed bytea) RETURNS integer LANGUAGE plpgsql AS $$
  DECLARE
    i intents := jsonb_populate_record(NULL::intents, w->'intent');
    now_ms bigint := extract(epoch FROM clock_timestamp()) * 1000;
  BEGIN
    IF NOT w ? 'seen' THEN RAISE EXCEPTION 'The ledger has a newer format than this gateway. Upgrade it'; END IF;
    IF i.stage <> 'claim-not-found' AND EXISTS (SELECT FROM deliveries WHERE key_hash = i.key_hash) THEN RETURN -1; END IF;
    IF has_moved_on(w->'seen') THEN RETURN -1; END IF;
    IF EXISTS (
      SELECT FROM intents WHERE iin = i.iin AND pharmacy = i.pharmacy AND lease_end_ms > now_ms AND (
        key_hash = i.key_hash
        OR ltrim(trace_number, '0') = ltrim(i.trace_number, '0') OR ltrim(rx_number, '0') = ltrim(i.rx_number, '0'))
    ) THEN RETURN 0;
    END IF;
    i.id := nextval('intents_id_seq');
    i.attempts := 1;
    i.lease_end_ms := now_ms + (w->>'leaseMs')::bigint;
    i.messages := packed;
    INSERT INTO intents AS held SELECT i.*
    ON CONFLICT (key_hash) DO UPDATE SET attempts = held.attempts + 1, lease_end_ms = excluded.lease_end_ms,
      stage = excluded.stage, checks = excluded.checks, check_at_ms = excluded.check_at_ms,
      claim_entry_id = coalesce(held.claim_entry_id, excluded.claim_entry_id)
    RETURNING attempts INTO i.attempts;
    RETURN i.attempts;
  END $$;
`;

/** Indexes every request, and gives each request in doubt a stage and a time for its next check. */
export const FORMAT_2 = TABLES + FUNCTIONS;
