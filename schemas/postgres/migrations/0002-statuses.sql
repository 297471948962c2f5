-- What filled the blank of a radio code. For a mission or GPS, it is the signal that was given.
ALTER TABLE statuses ADD COLUMN value TEXT NOT NULL DEFAULT '';
-- 0 is a tracker, 1 a dispatcher, 2 a dispatch or a release, and 3 GPS.
ALTER TABLE statuses ADD COLUMN source INTEGER NOT NULL DEFAULT 0;
ALTER TABLE statuses ADD COLUMN device INTEGER NOT NULL DEFAULT 0;
-- The time in the message, or 0. `time_ms` is when it happened by the server's clock.
ALTER TABLE statuses ADD COLUMN sent_ms BIGINT NOT NULL DEFAULT 0;
ALTER TABLE statuses ADD COLUMN received_ms BIGINT;
-- These columns hold the state after the entry, as `status` and `crew` do. `no_patient` is as private as `said`.
ALTER TABLE statuses ADD COLUMN inferred INTEGER NOT NULL DEFAULT 0;
ALTER TABLE statuses ADD COLUMN mission INTEGER NOT NULL DEFAULT 0;
ALTER TABLE statuses ADD COLUMN no_patient INTEGER NOT NULL DEFAULT 0;
ALTER TABLE statuses ADD COLUMN before_mission TEXT NOT NULL DEFAULT '';
ALTER TABLE statuses ADD COLUMN last_free TEXT NOT NULL DEFAULT '';
ALTER TABLE statuses ADD COLUMN last_free_ms BIGINT NOT NULL DEFAULT 0;
-- 1 if the state differs from that of the entry before, so that readers can skip the repeats.
ALTER TABLE statuses ADD COLUMN changed INTEGER NOT NULL DEFAULT 1;
-- 1 from when a binding gives the entry to another unit until its state is worked out again.
ALTER TABLE statuses ADD COLUMN moved INTEGER NOT NULL DEFAULT 0;

ALTER TABLE assignments ADD COLUMN seen_en_route_ms BIGINT;
ALTER TABLE assignments ADD COLUMN out_of_service_ms BIGINT;

-- Stored entries keep their status. They only gain what the entries after them need to know.
UPDATE statuses SET sent_ms = time_ms;

UPDATE statuses SET mission = 2, before_mission = sent.before_mission
FROM (SELECT unit, dispatched_ms, coalesce(ended_ms - 1, 9000000000000000) AS last_ms,
             coalesce((SELECT status FROM statuses WHERE unit = assignments.unit AND time_ms < dispatched_ms
                       ORDER BY time_ms DESC, id DESC LIMIT 1), 'unknown') AS before_mission
      FROM assignments) AS sent
WHERE statuses.unit = sent.unit AND time_ms BETWEEN sent.dispatched_ms AND sent.last_ms;

UPDATE statuses SET source = 2, sent_ms = 0,
    value = CASE WHEN before_mission = 'out_of_service' THEN 'sent while out of service' ELSE '' END
WHERE said = 'dispatched' AND (unit, time_ms) IN (SELECT unit, dispatched_ms FROM assignments);

UPDATE statuses SET source = 2, sent_ms = 0, value = 'released'
WHERE source = 0 AND said = status AND (unit, time_ms) IN (SELECT unit, released_ms FROM assignments);

UPDATE statuses SET mission = 1
WHERE mission = 0 AND status = 'available' AND (said IN ('10-19', '10-24') OR value = 'released');

UPDATE statuses SET no_patient = 1 WHERE said IN ('10-26', '10-29', '10-32', '10-35') AND status IN ('on_scene', 'at_hospital');

UPDATE statuses SET changed = 0 WHERE id IN (
    SELECT id FROM (
        SELECT id, source <> 2 AND status = lag(status) OVER log AND mission = lag(mission) OVER log
                   AND crew IS NOT DISTINCT FROM lag(crew) OVER log AS is_same
        FROM statuses WINDOW log AS (PARTITION BY unit ORDER BY time_ms, id)) AS compared
    WHERE is_same);

DROP INDEX statuses_unit_time_ms_id_idx;
CREATE INDEX statuses_by_unit ON statuses (unit, time_ms, sent_ms, id);
CREATE INDEX statuses_by_sent ON statuses (unit, source, sent_ms, id);
CREATE INDEX statuses_changed ON statuses (unit, time_ms, sent_ms, id) WHERE changed = 1;
CREATE INDEX statuses_moved ON statuses (unit) WHERE moved = 1;
