-- The road map, packed as docs/store.md says and cut into parts.
CREATE TABLE roads (part INTEGER PRIMARY KEY, packed BLOB NOT NULL);

-- The request's key, hash and time tell a retry from a new incident.
CREATE TABLE incidents (
    id INTEGER PRIMARY KEY AUTOINCREMENT, scenario TEXT NOT NULL, lat_e7 INTEGER NOT NULL, lon_e7 INTEGER NOT NULL,
    facts TEXT NOT NULL, extra TEXT NOT NULL, stages TEXT NOT NULL, priority INTEGER NOT NULL,
    address TEXT NOT NULL, note TEXT NOT NULL, called_ms BIGINT NOT NULL, closed_ms BIGINT,
    request_key TEXT UNIQUE, request_hash BIGINT NOT NULL, request_ms BIGINT NOT NULL
);
CREATE INDEX incidents_by_time ON incidents (called_ms);
CREATE INDEX incidents_open ON incidents (id) WHERE closed_ms IS NULL;

CREATE TABLE assignments (
    id INTEGER PRIMARY KEY, incident BIGINT NOT NULL, unit INTEGER NOT NULL, code TEXT NOT NULL,
    station TEXT NOT NULL, role TEXT NOT NULL, stage INTEGER NOT NULL, lat_e7 INTEGER NOT NULL,
    lon_e7 INTEGER NOT NULL, recommended BOOLEAN NOT NULL, dispatched_ms BIGINT NOT NULL, crew TEXT,
    en_route_ms BIGINT, on_scene_ms BIGINT, transporting_ms BIGINT, at_hospital_ms BIGINT, clear_ms BIGINT,
    seen_on_scene_ms BIGINT, seen_at_hospital_ms BIGINT, released_ms BIGINT, ended_ms BIGINT
);
CREATE INDEX assignments_by_incident ON assignments (incident);
CREATE INDEX assignments_by_end ON assignments (ended_ms);
-- A unit is on one incident at a time.
CREATE UNIQUE INDEX assignments_under_way ON assignments (unit) WHERE ended_ms IS NULL;

CREATE TABLE deeds (
    id INTEGER PRIMARY KEY, incident BIGINT NOT NULL, time_ms BIGINT NOT NULL, actor TEXT NOT NULL,
    kind TEXT NOT NULL, code TEXT NOT NULL, detail TEXT NOT NULL
);
CREATE INDEX deeds_by_incident ON deeds (incident);

-- Each topic's latest mission, which each broker is given to retain.
CREATE TABLE letters (id INTEGER PRIMARY KEY AUTOINCREMENT, topic TEXT NOT NULL, payload TEXT NOT NULL);
CREATE INDEX letters_by_topic ON letters (topic);

-- How trackers spell their identifiers, so that missions reach the topics that they listen on.
CREATE TABLE spellings (device TEXT NOT NULL, spelling TEXT NOT NULL, PRIMARY KEY (device, spelling)) WITHOUT ROWID;
