-- `number` is the five digits of `code`. They belong to one person, whatever the rank letter.
CREATE TABLE personnel (
    number TEXT PRIMARY KEY, code TEXT NOT NULL, name TEXT NOT NULL, named_rank TEXT NOT NULL, phone TEXT NOT NULL,
    retired BOOLEAN NOT NULL, changed_ms BIGINT NOT NULL, changed_by TEXT NOT NULL
);

-- `crew` follows changes during the mission. This column keeps who was signed on when the unit was sent.
ALTER TABLE assignments ADD COLUMN crew_at_dispatch TEXT;
UPDATE assignments SET crew_at_dispatch = (
    SELECT max(crew) FROM statuses WHERE statuses.unit = assignments.unit AND time_ms = assignments.dispatched_ms
) WHERE crew IS NOT NULL;
