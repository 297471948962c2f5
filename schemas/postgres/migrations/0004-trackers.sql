-- Each row is a run of reports of one alarm. It lets a repeated or redelivered alarm be told from a new one.
-- first_ms and last_ms are by the tracker's own clock. code and event_ms find the run's row in `events`.
CREATE TABLE alarm_episodes (
    id BIGSERIAL PRIMARY KEY, device TEXT NOT NULL, name TEXT NOT NULL, first_ms BIGINT NOT NULL, last_ms BIGINT NOT NULL,
    received_ms BIGINT NOT NULL, code TEXT NOT NULL, event_ms BIGINT NOT NULL
);
CREATE INDEX alarm_episodes_by_device ON alarm_episodes (device);

-- The sign-ins and publishes that were denied. Repeats are counted in one row, and the rows are kept apart from
-- `rejects`, so that a tracker that tries every second cannot push the rejected messages out.
CREATE TABLE denials (
    id BIGSERIAL PRIMARY KEY, topic TEXT NOT NULL, reason TEXT NOT NULL, time_ms BIGINT NOT NULL, times BIGINT NOT NULL,
    UNIQUE (topic, reason)
);
