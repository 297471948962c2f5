-- The names and shapes that `import roads` finds in the map, as one value in parts.
CREATE TABLE place_index (part INTEGER PRIMARY KEY, packed BLOB NOT NULL);

-- The operator's own address points and landmarks. `source` names the file that they came from.
CREATE TABLE places (
    id INTEGER PRIMARY KEY, source TEXT NOT NULL, name TEXT NOT NULL, other_names TEXT NOT NULL, kind TEXT NOT NULL,
    street TEXT NOT NULL, house_number TEXT NOT NULL, lat_e7 INTEGER NOT NULL, lon_e7 INTEGER NOT NULL
);
