CREATE TABLE accounts (name TEXT PRIMARY KEY, role TEXT NOT NULL, password_hash TEXT NOT NULL, created_ms BIGINT NOT NULL);

-- Bearer tokens and the sessions of browsers. Only a digest of each secret is kept.
CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT, digest TEXT NOT NULL UNIQUE, account TEXT NOT NULL, label TEXT NOT NULL,
    created_ms BIGINT NOT NULL, expires_ms BIGINT NOT NULL
);

-- A revoked tracker keeps its row with an empty hash, so that revoking the last one does not open the broker.
CREATE TABLE trackers (
    device TEXT PRIMARY KEY, password_hash TEXT NOT NULL, certificate TEXT NOT NULL, publishes TEXT NOT NULL,
    reads TEXT NOT NULL, created_ms BIGINT NOT NULL
);

CREATE TABLE audit (
    id INTEGER PRIMARY KEY, time_ms BIGINT NOT NULL, actor TEXT NOT NULL, peer TEXT NOT NULL, action TEXT NOT NULL,
    outcome TEXT NOT NULL
);
CREATE INDEX audit_by_time ON audit (time_ms);

CREATE INDEX assignments_by_unit ON assignments (unit, dispatched_ms);
