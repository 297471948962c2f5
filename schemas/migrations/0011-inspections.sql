-- Every visit to a hydrant. `sender_id` is chosen by the phone, so that a repeated request adds nothing.
CREATE TABLE inspections (
    id INTEGER PRIMARY KEY, sender_id TEXT NOT NULL UNIQUE, code TEXT NOT NULL,
    time_ms BIGINT NOT NULL, time_source TEXT NOT NULL, received_ms BIGINT NOT NULL, inspector TEXT NOT NULL,
    state TEXT NOT NULL, flow_lpm REAL, pressure_bar REAL, remark TEXT NOT NULL, applied INTEGER NOT NULL
);
CREATE INDEX inspections_by_code ON inspections (code, time_ms);
CREATE INDEX inspections_by_time ON inspections (time_ms);
