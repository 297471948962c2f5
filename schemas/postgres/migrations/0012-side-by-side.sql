-- Nodes commit side by side, so a node must be able to tell its own commits from those that it replays.
ALTER TABLE commits ADD COLUMN writer BIGINT NOT NULL DEFAULT 0;
