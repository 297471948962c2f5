-- The tables of schemas/migrations, which explain their columns. Codes sort by their bytes, as they do there.
CREATE TABLE meta (name TEXT PRIMARY KEY, value TEXT);
INSERT INTO meta VALUES ('store_id', left(md5(gen_random_uuid()::text), 12)), ('revision', '0');
CREATE TABLE versions (layer TEXT PRIMARY KEY, version BIGINT NOT NULL);

CREATE TABLE stations (
    id SERIAL PRIMARY KEY, code TEXT COLLATE "C" NOT NULL UNIQUE, name TEXT, address TEXT, phone TEXT,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT FALSE, retired_geom geometry(Point, 4326),
    created_ms BIGINT, created_by TEXT, geom geometry(Point, 4326)
);
CREATE TABLE hydrants (
    id SERIAL PRIMARY KEY, code TEXT COLLATE "C" NOT NULL UNIQUE,
    name TEXT, address TEXT, state TEXT, flow_lpm FLOAT8, pressure_bar FLOAT8, inspected TIMESTAMPTZ,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT FALSE, retired_geom geometry(Point, 4326),
    created_ms BIGINT, created_by TEXT, geom geometry(Point, 4326)
);
CREATE TABLE hospitals (
    id SERIAL PRIMARY KEY, code TEXT COLLATE "C" NOT NULL UNIQUE,
    name TEXT, address TEXT, phone TEXT, kind TEXT, helipad BOOLEAN,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT FALSE, retired_geom geometry(Point, 4326),
    created_ms BIGINT, created_by TEXT, geom geometry(Point, 4326)
);
CREATE TABLE zones (
    id SERIAL PRIMARY KEY, code TEXT COLLATE "C" NOT NULL UNIQUE, name TEXT, speed_limit_kmh FLOAT8,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT FALSE, retired_geom geometry(MultiPolygon, 4326),
    created_ms BIGINT, created_by TEXT, geom geometry(MultiPolygon, 4326)
);
CREATE INDEX ON stations USING gist (geom);
CREATE INDEX ON hydrants USING gist (geom);
CREATE INDEX ON hospitals USING gist (geom);
CREATE INDEX ON zones USING gist (geom);

-- Each sealing rewrites every row. With half of each page free and no index on `geom`, that touches no index.
CREATE TABLE units (
    id SERIAL PRIMARY KEY, code TEXT COLLATE "C" NOT NULL UNIQUE, registered BOOLEAN NOT NULL DEFAULT FALSE,
    name TEXT, station TEXT, roles TEXT, reach_m FLOAT8, water_l FLOAT8, crew_size BIGINT, crew TEXT,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT FALSE, created_ms BIGINT, created_by TEXT,
    time TIMESTAMPTZ, speed FLOAT8, heading FLOAT8, marker BYTEA, newest_ms BIGINT, heard_ms BIGINT,
    doubt INTEGER NOT NULL DEFAULT 0, geom geometry(Point, 4326)
) WITH (fillfactor = 45);

CREATE TABLE asset_changes (
    id BIGSERIAL PRIMARY KEY, layer TEXT NOT NULL, code TEXT NOT NULL, time_ms BIGINT NOT NULL,
    actor TEXT NOT NULL, action TEXT NOT NULL, field TEXT, before TEXT, after TEXT
);
CREATE INDEX ON asset_changes (code);

CREATE TABLE bindings (
    device TEXT COLLATE "C", from_ms BIGINT, to_ms BIGINT NOT NULL, unit TEXT NOT NULL, PRIMARY KEY (device, from_ms)
);

CREATE TABLE journal (id BIGSERIAL PRIMARY KEY, received_ms BIGINT NOT NULL, entries BYTEA NOT NULL);
ALTER TABLE journal ALTER entries SET STORAGE EXTERNAL;
-- Rows up to this one are sealed, and stay only while `commits` names them.
CREATE TABLE journal_sealed (up_to BIGINT NOT NULL);
INSERT INTO journal_sealed VALUES (0);

-- The latest commits, from which each node learns what the others did. Ids have no gaps.
CREATE TABLE commits (id BIGINT PRIMARY KEY, journal_row BIGINT, notes TEXT NOT NULL);

-- History by region: each shard is a partition, and this server keeps the rest.
CREATE TABLE tracks (LIKE tracks_here) PARTITION BY LIST (region);
CREATE SEQUENCE track_ids;
ALTER TABLE tracks ALTER id SET DEFAULT nextval('track_ids');
ALTER TABLE tracks ATTACH PARTITION tracks_here DEFAULT;
CREATE TABLE shards (name TEXT PRIMARY KEY, regions TEXT NOT NULL, place TEXT NOT NULL);

-- For GIS programs.
CREATE VIEW track_lines AS
SELECT id, code, to_timestamp(start_ms / 1000.0) AS start_time, to_timestamp(end_ms / 1000.0) AS end_time, fixes, geom
FROM tracks;

-- `settings` are libpq's. The regions' history moves to the shard.
CREATE FUNCTION add_shard(shard TEXT, settings JSON, regions TEXT[]) RETURNS VOID LANGUAGE plpgsql AS $$
DECLARE
    server TEXT := 'didban_' || shard;
    remote TEXT := 'tracks_on_' || shard;
    options TEXT[] := ARRAY(
        SELECT (SELECT string_agg(format('%I %L', key, value), ', ') FROM json_each_text(settings)
                WHERE (key IN ('user', 'password')) = is_login)
        FROM unnest(ARRAY[FALSE, TRUE]) AS is_login);
BEGIN
    CREATE EXTENSION IF NOT EXISTS postgres_fdw;
    EXECUTE format('CREATE SERVER %I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (%s, batch_size ''200'')', server, options[1]);
    EXECUTE format('CREATE USER MAPPING FOR CURRENT_USER SERVER %I %s', server, coalesce('OPTIONS (' || options[2] || ')', ''));
    EXECUTE format('CREATE FOREIGN TABLE %I (added INTEGER) SERVER %I OPTIONS (table_name ''months_added'')',
                   'months_added_on_' || shard, server);
    EXECUTE format('CREATE FOREIGN TABLE %I (%s) SERVER %I OPTIONS (table_name ''tracks_here'')', remote,
                   (SELECT string_agg(format('%I %s %s', attname, format_type(atttypid, atttypmod),
                                             CASE WHEN attnotnull THEN 'NOT NULL' END), ', ' ORDER BY attnum)
                    FROM pg_attribute WHERE attrelid = 'tracks'::regclass AND attnum > 0), server);
    -- An earlier try may have got as far as the shard's own commit.
    EXECUTE format('DELETE FROM %I', remote);
    EXECUTE format('INSERT INTO %I SELECT * FROM tracks_here WHERE region = ANY ($1)', remote) USING regions;
    DELETE FROM tracks_here WHERE region = ANY (regions);
    EXECUTE format('ALTER TABLE tracks ATTACH PARTITION %I FOR VALUES IN (%s)', remote,
                   (SELECT string_agg(quote_literal(region), ', ') FROM unnest(regions) AS region));
    INSERT INTO shards VALUES (shard, array_to_string(regions, ','),
                               concat(settings ->> 'host', ':', settings ->> 'port', '/', settings ->> 'dbname'));
END $$;

CREATE TABLE untimed_messages (packet BIGINT PRIMARY KEY, hash BIGINT NOT NULL, sequence BIGINT NOT NULL);
CREATE TABLE rejects (
    id BIGSERIAL PRIMARY KEY, time_ms BIGINT NOT NULL, topic TEXT NOT NULL, payload BYTEA, size BIGINT NOT NULL,
    reason TEXT NOT NULL
);

CREATE TABLE statuses (
    id BIGSERIAL PRIMARY KEY, unit INTEGER NOT NULL, time_ms BIGINT NOT NULL, said TEXT NOT NULL, said_crew TEXT,
    status TEXT NOT NULL, crew TEXT
);
CREATE INDEX ON statuses (unit, time_ms, id);
CREATE TABLE conditions (unit INTEGER, name TEXT COLLATE "C", PRIMARY KEY (unit, name));

CREATE TABLE events (
    id BIGSERIAL PRIMARY KEY, time_ms BIGINT NOT NULL, kind TEXT NOT NULL, code TEXT NOT NULL,
    subject TEXT NOT NULL, alert BOOLEAN NOT NULL, message_fa TEXT NOT NULL, message_en TEXT NOT NULL,
    lat_e7 INTEGER, lon_e7 INTEGER, acknowledged_ms BIGINT, UNIQUE (time_ms, code, kind, subject)
);
CREATE INDEX ON events (code, time_ms);
CREATE INDEX ON events (id) WHERE alert AND acknowledged_ms IS NULL;

CREATE TABLE disturbances (
    kind INTEGER NOT NULL, unit INTEGER NOT NULL, start_ms BIGINT NOT NULL, last_ms BIGINT NOT NULL,
    lat_e7 INTEGER NOT NULL, lon_e7 INTEGER NOT NULL
);
CREATE TABLE vessels (
    mmsi TEXT COLLATE "C" PRIMARY KEY, name TEXT, call_sign TEXT, ship_type INTEGER, navigation_status INTEGER,
    beacon TEXT, heard_ms BIGINT NOT NULL, fix BYTEA
);

CREATE TABLE roads (part INTEGER PRIMARY KEY, packed BYTEA NOT NULL);
CREATE TABLE incidents (
    id BIGSERIAL PRIMARY KEY, scenario TEXT NOT NULL, lat_e7 INTEGER NOT NULL, lon_e7 INTEGER NOT NULL,
    facts TEXT NOT NULL, extra TEXT NOT NULL, stages TEXT NOT NULL, priority INTEGER NOT NULL,
    address TEXT NOT NULL, note TEXT NOT NULL, called_ms BIGINT NOT NULL, closed_ms BIGINT,
    request_key TEXT UNIQUE, request_hash BIGINT NOT NULL, request_ms BIGINT NOT NULL
);
CREATE INDEX ON incidents (called_ms);
CREATE INDEX ON incidents (id) WHERE closed_ms IS NULL;

CREATE TABLE assignments (
    id BIGSERIAL PRIMARY KEY, incident BIGINT NOT NULL, unit INTEGER NOT NULL, code TEXT NOT NULL,
    station TEXT NOT NULL, role TEXT NOT NULL, stage INTEGER NOT NULL, lat_e7 INTEGER NOT NULL,
    lon_e7 INTEGER NOT NULL, recommended BOOLEAN NOT NULL, dispatched_ms BIGINT NOT NULL, crew TEXT,
    en_route_ms BIGINT, on_scene_ms BIGINT, transporting_ms BIGINT, at_hospital_ms BIGINT, clear_ms BIGINT,
    seen_on_scene_ms BIGINT, seen_at_hospital_ms BIGINT, released_ms BIGINT, ended_ms BIGINT
);
CREATE INDEX ON assignments (incident);
CREATE INDEX ON assignments (ended_ms);
CREATE INDEX ON assignments (unit, dispatched_ms);
CREATE UNIQUE INDEX assignments_under_way ON assignments (unit) WHERE ended_ms IS NULL;

CREATE TABLE deeds (
    id BIGSERIAL PRIMARY KEY, incident BIGINT NOT NULL, time_ms BIGINT NOT NULL, actor TEXT NOT NULL,
    kind TEXT NOT NULL, code TEXT NOT NULL, detail TEXT NOT NULL
);
CREATE INDEX ON deeds (incident);
CREATE TABLE letters (id BIGSERIAL PRIMARY KEY, topic TEXT NOT NULL, payload TEXT NOT NULL);
CREATE INDEX ON letters (topic);
CREATE TABLE spellings (device TEXT, spelling TEXT COLLATE "C", PRIMARY KEY (device, spelling));

CREATE TABLE accounts (
    name TEXT COLLATE "C" PRIMARY KEY, role TEXT NOT NULL, password_hash TEXT NOT NULL, created_ms BIGINT NOT NULL
);
CREATE TABLE tokens (
    id BIGSERIAL PRIMARY KEY, digest TEXT NOT NULL UNIQUE, account TEXT NOT NULL, label TEXT NOT NULL,
    created_ms BIGINT NOT NULL, expires_ms BIGINT NOT NULL
);
CREATE TABLE trackers (
    device TEXT COLLATE "C" PRIMARY KEY, password_hash TEXT NOT NULL, certificate TEXT NOT NULL,
    publishes TEXT NOT NULL, reads TEXT NOT NULL, created_ms BIGINT NOT NULL
);
CREATE TABLE audit (
    id BIGSERIAL PRIMARY KEY, time_ms BIGINT NOT NULL, actor TEXT NOT NULL, peer TEXT NOT NULL, action TEXT NOT NULL,
    outcome TEXT NOT NULL
);
CREATE INDEX ON audit (time_ms);
