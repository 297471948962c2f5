-- The session on a broker that was last read for each share. The one server of this store has the empty name.
-- `roster` has a line of JSON for each share that the session has heard of, and is NULL if that is not known.
CREATE TABLE shares (
    name TEXT PRIMARY KEY, session TEXT NOT NULL, broker TEXT NOT NULL, node TEXT NOT NULL, place TEXT NOT NULL,
    roster TEXT
);

-- The alerts about shares whose cause still lasts, each with the time of its event.
CREATE TABLE share_alerts (
    share TEXT NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL, time_ms INTEGER NOT NULL,
    PRIMARY KEY (share, kind, subject)
);

-- What the settings do not let Didban store yet: a report of a device over the limit, as JSON, or a message
-- that no mapping could read, with an empty device. An id grows by the size of its row.
CREATE TABLE held_messages (
    id INTEGER PRIMARY KEY, device TEXT NOT NULL, topic TEXT NOT NULL, payload BLOB, received_ms INTEGER NOT NULL,
    live INTEGER NOT NULL
);
CREATE INDEX held_messages_by_device ON held_messages (device, id);
