-- The history that one server keeps, by month. The main server and each shard run this once.
CREATE EXTENSION IF NOT EXISTS postgis;

-- A row a segment, as in SpatiaLite. `bounds` holds its suspect fixes too, in units of 1e-7 degree.
CREATE TABLE tracks_here (
    id BIGINT NOT NULL, region TEXT NOT NULL, unit INTEGER NOT NULL, code TEXT NOT NULL,
    start_ms BIGINT NOT NULL, end_ms BIGINT NOT NULL, fixes INTEGER NOT NULL, packed BYTEA NOT NULL,
    bounds BOX NOT NULL, geom geometry(MultiLineString, 4326)
) PARTITION BY RANGE (end_ms);
CREATE INDEX ON tracks_here (unit, end_ms, start_ms, id);
CREATE INDEX ON tracks_here USING gist (bounds);
CREATE INDEX ON tracks_here USING gist (geom);
CREATE TABLE tracks_other_times PARTITION OF tracks_here DEFAULT WITH (toast_tuple_target = 8160);

-- Makes the partitions of this month and the next two, and of any past month that has rows waiting.
CREATE FUNCTION add_months() RETURNS INTEGER LANGUAGE plpgsql
SET search_path FROM CURRENT SET TimeZone = 'UTC' SET lock_timeout = '1s' AS $$
DECLARE
    month TIMESTAMPTZ;
    name TEXT;
    first_ms BIGINT;
    next_ms BIGINT;
    added INTEGER := 0;
BEGIN
    FOREACH month IN ARRAY ARRAY(
        SELECT generate_series(date_trunc('month', now()), now() + '2 months', '1 month')
        UNION SELECT date_trunc('month', to_timestamp(end_ms / 1000)) FROM tracks_other_times
        WHERE end_ms BETWEEN 946684800000 AND extract(epoch FROM now()) * 1000)
    LOOP
        name := 'tracks_' || to_char(month, 'YYYY_MM');
        CONTINUE WHEN to_regclass(name) IS NOT NULL;
        first_ms := extract(epoch FROM month) * 1000;
        next_ms := extract(epoch FROM month + '1 month') * 1000;
        -- A segment is already packed, so compressing it would only cost time.
        EXECUTE format('CREATE TABLE %I (LIKE tracks_here) WITH (toast_tuple_target = 8160)', name);
        EXECUTE format('WITH moved AS (DELETE FROM tracks_other_times WHERE end_ms >= %s AND end_ms < %s RETURNING *)
                        INSERT INTO %I SELECT * FROM moved', first_ms, next_ms, name);
        EXECUTE format('ALTER TABLE tracks_here ATTACH PARTITION %I FOR VALUES FROM (%s) TO (%s)', name, first_ms, next_ms);
        added := added + 1;
    END LOOP;
    RETURN added;
END $$;
SELECT add_months();

-- Reading this through postgres_fdw runs the function on a shard.
CREATE VIEW months_added AS SELECT add_months() AS added;
