ALTER TABLE incidents ADD COLUMN outcome TEXT NOT NULL DEFAULT '';
ALTER TABLE incidents ADD COLUMN calls INTEGER NOT NULL DEFAULT 1;
CREATE INDEX incidents_by_place ON incidents (lat_e7, lon_e7);

-- The hospital's name and place are copied, so that a report shows them as they were.
ALTER TABLE incidents ADD COLUMN hospital TEXT;
ALTER TABLE incidents ADD COLUMN hospital_name TEXT;
ALTER TABLE incidents ADD COLUMN hospital_lat_e7 INTEGER;
ALTER TABLE incidents ADD COLUMN hospital_lon_e7 INTEGER;
ALTER TABLE assignments ADD COLUMN hospital TEXT;
ALTER TABLE assignments ADD COLUMN hospital_name TEXT;
ALTER TABLE assignments ADD COLUMN hospital_lat_e7 INTEGER;
ALTER TABLE assignments ADD COLUMN hospital_lon_e7 INTEGER;

ALTER TABLE assignments ADD COLUMN received_ms BIGINT;
ALTER TABLE assignments ADD COLUMN acknowledged_ms BIGINT;
ALTER TABLE assignments ADD COLUMN diverted_ms BIGINT;

ALTER TABLE hospitals ADD COLUMN full_until TIMESTAMPTZ;

-- These two tables are private. They are apart from `incidents`, so that no layer can show them by mistake.
-- `call_number` is 1 for the call that opened the incident.
CREATE TABLE incident_callers (
    incident BIGINT NOT NULL, call_number INTEGER NOT NULL, time_ms BIGINT NOT NULL, actor TEXT NOT NULL,
    name TEXT NOT NULL, phone TEXT NOT NULL, request_key TEXT NOT NULL, PRIMARY KEY (incident, call_number)
);
CREATE TABLE incident_notes (
    id BIGSERIAL PRIMARY KEY, incident BIGINT NOT NULL, time_ms BIGINT NOT NULL, actor TEXT NOT NULL,
    body TEXT NOT NULL, request_key TEXT NOT NULL
);
CREATE INDEX incident_notes_by_incident ON incident_notes (incident);
INSERT INTO incident_notes (incident, time_ms, actor, body, request_key)
SELECT id, called_ms, '', note, '' FROM incidents WHERE note <> '' ORDER BY id;

-- The timers of open incidents that have raised their alert, so that none raises it twice. `code` and `time_ms` are the alert's.
CREATE TABLE timer_alerts (
    incident BIGINT NOT NULL, kind TEXT NOT NULL, cause BIGINT NOT NULL, code TEXT NOT NULL, time_ms BIGINT NOT NULL,
    ended INTEGER NOT NULL, PRIMARY KEY (incident, kind, cause)
);
