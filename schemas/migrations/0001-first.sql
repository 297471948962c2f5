-- Columns that end in _ms hold milliseconds since 1970; DATETIME columns hold RFC 3339 text for GIS programs.
SELECT InitSpatialMetaData(0, 'WGS84');

CREATE TABLE meta (name TEXT PRIMARY KEY, value) WITHOUT ROWID;
-- `revision` counts changes that a running server must reload.
INSERT INTO meta VALUES ('store_id', lower(hex(randomblob(6)))), ('revision', 0);

-- Counts the changes to each layer of the registry, so that maps know when to fetch it again.
CREATE TABLE versions (layer TEXT PRIMARY KEY, version INTEGER NOT NULL) WITHOUT ROWID;

-- A retired asset's geometry waits in retired_geom, so that no map draws it.
CREATE TABLE stations (
    id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE,
    name TEXT, address TEXT, phone TEXT,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT 0, retired_geom BLOB,
    created_ms BIGINT, created_by TEXT
);
SELECT AddGeometryColumn('stations', 'geom', 4326, 'POINT', 'XY');
SELECT CreateSpatialIndex('stations', 'geom');

CREATE TABLE hydrants (
    id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE,
    name TEXT, address TEXT, state TEXT, flow_lpm REAL, pressure_bar REAL, inspected DATETIME,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT 0, retired_geom BLOB,
    created_ms BIGINT, created_by TEXT
);
SELECT AddGeometryColumn('hydrants', 'geom', 4326, 'POINT', 'XY');
SELECT CreateSpatialIndex('hydrants', 'geom');

CREATE TABLE hospitals (
    id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE,
    name TEXT, address TEXT, phone TEXT, kind TEXT, helipad BOOLEAN,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT 0, retired_geom BLOB,
    created_ms BIGINT, created_by TEXT
);
SELECT AddGeometryColumn('hospitals', 'geom', 4326, 'POINT', 'XY');
SELECT CreateSpatialIndex('hospitals', 'geom');

CREATE TABLE zones (
    id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE,
    name TEXT, speed_limit_kmh REAL,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT 0, retired_geom BLOB,
    created_ms BIGINT, created_by TEXT
);
SELECT AddGeometryColumn('zones', 'geom', 4326, 'MULTIPOLYGON', 'XY');
SELECT CreateSpatialIndex('zones', 'geom');

-- Everything that is registered or was ever heard. The columns from `time` on are as of the last sealing;
-- the journal holds what came since.
CREATE TABLE units (
    id INTEGER PRIMARY KEY, code TEXT NOT NULL UNIQUE, registered BOOLEAN NOT NULL DEFAULT 0,
    name TEXT, station TEXT, roles TEXT, reach_m REAL, water_l REAL, crew_size INTEGER, crew TEXT,
    extra TEXT, origin TEXT, retired BOOLEAN NOT NULL DEFAULT 0,
    created_ms BIGINT, created_by TEXT,
    time DATETIME, speed REAL, heading REAL, marker BLOB, newest_ms BIGINT, heard_ms BIGINT,
    doubt INTEGER NOT NULL DEFAULT 0
);
SELECT AddGeometryColumn('units', 'geom', 4326, 'POINT', 'XY');
SELECT CreateSpatialIndex('units', 'geom');

-- `before` and `after` are JSON.
CREATE TABLE asset_changes (
    id INTEGER PRIMARY KEY, layer TEXT NOT NULL, code TEXT NOT NULL, time_ms BIGINT NOT NULL,
    actor TEXT NOT NULL, action TEXT NOT NULL, field TEXT, before TEXT, after TEXT
);
CREATE INDEX asset_changes_by_code ON asset_changes (code);

CREATE TABLE bindings (
    device TEXT NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT NOT NULL, unit TEXT NOT NULL,
    PRIMARY KEY (device, from_ms)
) WITHOUT ROWID;

-- One row a commit. docs/store.md gives the packing of `entries` and of tracks.packed.
CREATE TABLE journal (id INTEGER PRIMARY KEY AUTOINCREMENT, received_ms BIGINT NOT NULL, entries BLOB NOT NULL);

-- One row a segment: consecutive fixes of one unit within one UTC day.
CREATE TABLE tracks (
    id INTEGER PRIMARY KEY, unit INTEGER NOT NULL, code TEXT NOT NULL,
    start_time DATETIME NOT NULL, end_time DATETIME NOT NULL, start_ms BIGINT NOT NULL, end_ms BIGINT NOT NULL,
    fixes INTEGER NOT NULL, packed BLOB NOT NULL
);
CREATE INDEX tracks_by_unit ON tracks (unit, end_ms, start_ms);
SELECT AddGeometryColumn('tracks', 'geom', 4326, 'MULTILINESTRING', 'XY');
SELECT CreateSpatialIndex('tracks', 'geom');
-- With time as a third axis, a query for a box and an hour does not slow down as history grows.
CREATE VIRTUAL TABLE track_extents USING rtree_i32(id, west, east, south, north, first_minute, last_minute);

-- Messages without a time, by MQTT packet, until they can no longer be redelivered.
CREATE TABLE untimed_messages (packet INTEGER PRIMARY KEY, hash BIGINT NOT NULL, sequence BIGINT NOT NULL);

CREATE TABLE rejects (
    id INTEGER PRIMARY KEY, time_ms BIGINT NOT NULL, topic TEXT NOT NULL, payload BLOB, size BIGINT NOT NULL,
    reason TEXT NOT NULL
);

-- `said` may be a private radio code, which describes a patient. No layer reads that column.
CREATE TABLE statuses (
    id INTEGER PRIMARY KEY, unit INTEGER NOT NULL, time_ms BIGINT NOT NULL, said TEXT NOT NULL, said_crew TEXT,
    status TEXT NOT NULL, crew TEXT
);
CREATE INDEX statuses_by_unit ON statuses (unit, time_ms);

-- What holds for a unit until an event ends it: in a zone, at base, silent, speeding.
CREATE TABLE conditions (unit INTEGER NOT NULL, name TEXT NOT NULL, PRIMARY KEY (unit, name)) WITHOUT ROWID;

CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms BIGINT NOT NULL, kind TEXT NOT NULL, code TEXT NOT NULL,
    subject TEXT NOT NULL, alert BOOLEAN NOT NULL, message_fa TEXT NOT NULL, message_en TEXT NOT NULL,
    lat_e7 INTEGER, lon_e7 INTEGER, acknowledged_ms BIGINT,
    UNIQUE (time_ms, code, kind, subject)
);
CREATE INDEX events_by_code ON events (code, time_ms);
CREATE INDEX events_open_alerts ON events (id) WHERE alert AND acknowledged_ms IS NULL;

-- Recent far jumps, and the areas where several units were spoofed or jammed.
CREATE TABLE disturbances (
    kind INTEGER NOT NULL, unit INTEGER NOT NULL, start_ms BIGINT NOT NULL, last_ms BIGINT NOT NULL,
    lat_e7 INTEGER NOT NULL, lon_e7 INTEGER NOT NULL
);

-- The latest word from each AIS station that is not a unit.
CREATE TABLE vessels (
    mmsi TEXT PRIMARY KEY, name TEXT, call_sign TEXT, ship_type INTEGER, navigation_status INTEGER,
    beacon TEXT, heard_ms BIGINT NOT NULL, fix BLOB
) WITHOUT ROWID;
