CREATE TABLE shares (
    name TEXT PRIMARY KEY, session TEXT NOT NULL, broker TEXT NOT NULL, node TEXT NOT NULL, place TEXT NOT NULL,
    roster TEXT
);

CREATE TABLE share_alerts (
    share TEXT NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL, time_ms BIGINT NOT NULL,
    PRIMARY KEY (share, kind, subject)
);

CREATE TABLE held_messages (
    id BIGINT PRIMARY KEY, device TEXT COLLATE "C" NOT NULL, topic TEXT NOT NULL, payload BYTEA,
    received_ms BIGINT NOT NULL, live INTEGER NOT NULL
);
CREATE INDEX ON held_messages (device, id);
