-- Changes to the history of a shard's regions are committed here first, and moved to the shard afterwards.
-- `packed` holds fixes of one UTC day, as a segment does. For the same fix, the row with the higher id wins.
CREATE TABLE waiting_fixes (
    id BIGSERIAL, region TEXT COLLATE "C" NOT NULL, unit INTEGER NOT NULL, start_ms BIGINT NOT NULL,
    end_ms BIGINT NOT NULL, fixes INTEGER NOT NULL, is_removal BOOLEAN NOT NULL,
    waits_for_readers BOOLEAN NOT NULL, packed BYTEA NOT NULL
) WITH (toast_tuple_target = 8160);
CREATE INDEX ON waiting_fixes (region, unit, end_ms);
CREATE INDEX ON waiting_fixes (unit) WHERE waits_for_readers;

-- The units with a fix that was dated in the future when it went to a shard. For any other unit, a shard
-- holds nothing later than the time at which it went down.
CREATE TABLE future_fixes (unit INTEGER PRIMARY KEY, newest_ms BIGINT NOT NULL);

-- Fixes of these periods were judged while the history around them could not be read.
CREATE TABLE tracks_to_review (
    unit INTEGER PRIMARY KEY, region TEXT NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT NOT NULL,
    version BIGSERIAL
);

-- `problem` says why the last attempt to move fixes failed, at `tried_ms`. `down_since_ms` is set while the
-- shard does not answer at all. `failing_since_ms` stays until the end of the failure has been announced.
ALTER TABLE shards ADD COLUMN problem TEXT, ADD COLUMN tried_ms BIGINT, ADD COLUMN down_since_ms BIGINT,
    ADD COLUMN failing_since_ms BIGINT;

CREATE FUNCTION clock_ms() RETURNS BIGINT LANGUAGE sql
AS $$ SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint $$;

INSERT INTO future_fixes SELECT id, newest_ms FROM units WHERE newest_ms > clock_ms();

DO $$ BEGIN
    IF EXISTS (SELECT FROM shards) THEN
        CREATE EXTENSION IF NOT EXISTS dblink;
    END IF;
EXCEPTION WHEN insufficient_privilege THEN
    RAISE 'a store with shards needs the extension dblink; have a superuser run CREATE EXTENSION dblink in its database';
END $$;

-- Returns when the next answer on the link is complete. A shard that hangs still acknowledges packets, so a
-- new connection tests every 3 seconds whether it is only slow.
CREATE FUNCTION await_shard(shard TEXT, link TEXT, deadline_ms BIGINT) RETURNS VOID LANGUAGE plpgsql
SET search_path FROM CURRENT AS $$
DECLARE
    next_test_ms BIGINT := clock_ms() + 3000;
BEGIN
    LOOP
        -- Each call reads only a little of a long answer, and a sleep takes at least a millisecond.
        FOR turn IN 1..50 LOOP
            IF dblink_is_busy(link) = 0 THEN
                RETURN;
            END IF;
        END LOOP;
        IF clock_ms() > deadline_ms THEN
            RAISE 'no answer came in time' USING ERRCODE = 'sqlclient_unable_to_establish_sqlconnection';
        ELSIF clock_ms() > next_test_ms THEN
            PERFORM dblink_connect('didban test', 'didban_' || shard);
            PERFORM dblink_disconnect('didban test');
            next_test_ms := clock_ms() + 3000;
        END IF;
        PERFORM pg_sleep(0.001);
    END LOOP;
END $$;

-- Runs one query of three columns on a shard, or else several commands. postgres_fdw is not used for this: it
-- waits for ever for a shard that hangs, and its failure ends the caller's transaction. Here a failure is a
-- last row with a `problem`, whose `bytes` are the SQLSTATE.
CREATE FUNCTION ask_shard(shard TEXT, link TEXT, statement TEXT, is_query BOOLEAN, may_connect BOOLEAN,
                          patience_ms BIGINT)
RETURNS TABLE (id BIGINT, bytes BYTEA, number BIGINT, problem TEXT) LANGUAGE plpgsql
SET search_path FROM CURRENT AS $$
DECLARE
    deadline_ms BIGINT;
    detail TEXT;
BEGIN
    IF may_connect AND array_position(dblink_get_connections(), link) IS NULL THEN
        PERFORM dblink_connect(link, 'didban_' || shard);
    END IF;
    deadline_ms := clock_ms() + patience_ms;
    IF dblink_send_query(link, statement) = 0 THEN
        RAISE '%', dblink_error_message(link) USING ERRCODE = 'connection_failure';
    END IF;
    IF is_query THEN
        PERFORM await_shard(shard, link, deadline_ms);
        RETURN QUERY SELECT *, NULL FROM dblink_get_result(link) AS answer (a BIGINT, b BYTEA, c BIGINT);
    END IF;
    LOOP
        PERFORM await_shard(shard, link, deadline_ms);
        PERFORM FROM dblink_get_result(link) AS answer (status TEXT);
        EXIT WHEN NOT FOUND;
    END LOOP;
    IF dblink_error_message(link) <> 'OK' THEN
        RAISE '%', dblink_error_message(link) USING ERRCODE = 'connection_failure';
    END IF;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    -- Only the detail of a failed connection is safe to show. Any other may quote a row.
    RETURN QUERY SELECT NULL::bigint, SQLSTATE::text::bytea, NULL::bigint,
                        CASE WHEN SQLSTATE = '08001' AND detail <> '' THEN detail ELSE SQLERRM END;
    PERFORM dblink_disconnect(link) WHERE link = ANY (dblink_get_connections());
END $$;

-- Adding a shard is now two steps in one transaction, and neither writes to the shard. `settings` are libpq's.
DROP FUNCTION add_shard;
CREATE FUNCTION define_shard(shard TEXT, settings JSON, regions TEXT[]) RETURNS VOID LANGUAGE plpgsql AS $$
DECLARE
    server TEXT := 'didban_' || shard;
    options TEXT[] := ARRAY(
        SELECT (SELECT string_agg(format('%I %L', key, value), ', ') FROM json_each_text(settings)
                WHERE (key IN ('user', 'password')) = is_login)
        FROM unnest(ARRAY[FALSE, TRUE]) AS is_login);
BEGIN
    CREATE EXTENSION IF NOT EXISTS postgres_fdw;
    CREATE EXTENSION IF NOT EXISTS dblink;
    EXECUTE format('CREATE SERVER %I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (%s, batch_size ''200'')', server, options[1]);
    EXECUTE format('CREATE USER MAPPING FOR CURRENT_USER SERVER %I %s', server, coalesce('OPTIONS (' || options[2] || ')', ''));
    EXECUTE format('CREATE FOREIGN TABLE %I (added INTEGER) SERVER %I OPTIONS (table_name ''months_added'')',
                   'months_added_on_' || shard, server);
    EXECUTE format('CREATE FOREIGN TABLE %I (%s) SERVER %I OPTIONS (table_name ''tracks_here'')', 'tracks_on_' || shard,
                   (SELECT string_agg(format('%I %s %s', attname, format_type(atttypid, atttypmod),
                                             CASE WHEN attnotnull THEN 'NOT NULL' END), ', ' ORDER BY attnum)
                    FROM pg_attribute WHERE attrelid = 'tracks'::regclass AND attnum > 0), server);
    INSERT INTO shards (name, regions, place)
    VALUES (shard, array_to_string(regions, ','),
            concat(settings ->> 'host', ':', settings ->> 'port', '/', settings ->> 'dbname'));
END $$;

-- The history of the shard's regions becomes waiting fixes, which are moved like any others.
CREATE FUNCTION hand_over_regions(shard TEXT) RETURNS VOID LANGUAGE plpgsql AS $$
DECLARE
    given TEXT[] := (SELECT string_to_array(regions, ',') FROM shards WHERE name = shard);
BEGIN
    WITH old AS (DELETE FROM tracks_here WHERE region = ANY (given) RETURNING region, unit, start_ms, end_ms, fixes, packed)
    INSERT INTO waiting_fixes (region, unit, start_ms, end_ms, fixes, is_removal, waits_for_readers, packed)
    SELECT region, unit, start_ms, end_ms, fixes, FALSE, FALSE, packed FROM old;
    EXECUTE format('ALTER TABLE tracks ATTACH PARTITION %I FOR VALUES IN (%s)', 'tracks_on_' || shard,
                   (SELECT string_agg(quote_literal(region), ', ') FROM unnest(given) AS region));
    ANALYZE waiting_fixes;
END $$;
