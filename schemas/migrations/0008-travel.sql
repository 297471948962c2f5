-- A vehicle's size keeps it off the roads that it does not fit.
ALTER TABLE units ADD COLUMN height_m REAL;
ALTER TABLE units ADD COLUMN width_m REAL;
ALTER TABLE units ADD COLUMN weight_t REAL;

ALTER TABLE hospitals ADD COLUMN emergency BOOLEAN;

-- `area` is a GeoJSON MultiPolygon. For a street, `lines` is a GeoJSON MultiLineString, and `area` is only drawn.
CREATE TABLE closures (
    id INTEGER PRIMARY KEY AUTOINCREMENT, area TEXT NOT NULL, lines TEXT, tolerance_m REAL NOT NULL,
    street TEXT NOT NULL, reason TEXT NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT,
    actor TEXT NOT NULL, created_ms BIGINT NOT NULL
);

-- The newest row is in force. `figures` is a JSON object, which docs/developer/store.md describes.
CREATE TABLE calibrations (id INTEGER PRIMARY KEY AUTOINCREMENT, time_ms BIGINT NOT NULL, runs INTEGER NOT NULL, figures TEXT NOT NULL);

-- The centre's own number of each imported incident, by which a second import recognises it.
CREATE TABLE imported_incidents (incident INTEGER PRIMARY KEY, number TEXT NOT NULL);
CREATE INDEX imported_incidents_by_number ON imported_incidents (number);
