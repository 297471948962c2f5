-- A crew's phone or tablet, from its invitation on. Only a digest of each secret is kept.
CREATE TABLE crew_devices (
    id BIGSERIAL PRIMARY KEY, unit TEXT NOT NULL, label TEXT NOT NULL, created_ms BIGINT NOT NULL,
    created_by TEXT NOT NULL, expires_ms BIGINT NOT NULL, invitation_digest TEXT NOT NULL UNIQUE,
    token_digest TEXT UNIQUE, joined_ms BIGINT, revoked_ms BIGINT
);

-- The number of the last item that was taken from each queue of a device, so that none is taken twice.
CREATE TABLE crew_queues (
    device BIGINT NOT NULL, queue TEXT NOT NULL, last_taken BIGINT NOT NULL, used_ms BIGINT NOT NULL,
    PRIMARY KEY (device, queue)
);
