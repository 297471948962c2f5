-- Fixes gain flags in their packing, which docs/developer/store.md gives. Older fixes read as they are.

-- An event that later fixes show to be wrong is kept, and marked.
ALTER TABLE events ADD COLUMN late BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE events ADD COLUMN withdrawn BOOLEAN NOT NULL DEFAULT FALSE;

-- An area has its own size, and a jump has its evidence.
ALTER TABLE disturbances ADD COLUMN radius_m INTEGER NOT NULL DEFAULT 3000;
ALTER TABLE disturbances ADD COLUMN origin_lat_e7 INTEGER NOT NULL DEFAULT 0;
ALTER TABLE disturbances ADD COLUMN origin_lon_e7 INTEGER NOT NULL DEFAULT 0;
ALTER TABLE disturbances ADD COLUMN origin_fixes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE disturbances ADD COLUMN impossible BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE disturbances ADD COLUMN lasted BOOLEAN NOT NULL DEFAULT FALSE;

-- The next fix of a unit that was in doubt must be judged together with the fixes before it.
INSERT INTO conditions SELECT id, 'unconfirmed' FROM units WHERE doubt = 20;
