-- Imports that a running server takes in short steps. docs/developer/store.md describes the states.
CREATE TABLE imports (
    id BIGSERIAL PRIMARY KEY, layer TEXT NOT NULL, subject TEXT NOT NULL, actor TEXT NOT NULL,
    time_ms BIGINT NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT NOT NULL, state TEXT NOT NULL,
    next_row BIGINT NOT NULL, touched_ms BIGINT NOT NULL
);

-- The changes that they prepared. `id` is the import's id times 2^32, plus the row's place in the import.
CREATE TABLE import_rows (
    id BIGINT PRIMARY KEY, kind INTEGER NOT NULL, code TEXT COLLATE "C" NOT NULL,
    south INTEGER, west INTEGER, north INTEGER, east INTEGER, packed BYTEA
);
CREATE INDEX import_rows_by_code ON import_rows (code);
