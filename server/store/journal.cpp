#include "store/journal.hpp"

#include "registry/asset.hpp"
#include "store/packing.hpp"
#include "store/postgres.hpp"
#include "store/spatial_index.hpp"

namespace didban {

void Unsealed::update(Sighting& sighting) const {
    for (const Fix& fix : fixes) {
        sighting.see(fix);
    }
    sighting.heard = std::max(sighting.heard, heard);
    sighting.doubt = doubt.value_or(sighting.doubt);
}

Journal read_journal(Database& database, const std::function<bool(const Entry&)>& wanted) {
    Journal journal;
    for (Query row =
             database.query(database.dialect("SELECT id, received_ms, entries FROM journal ORDER BY id",
                                             "SELECT id, received_ms, entries FROM journal WHERE id > "
                                             "(SELECT up_to FROM journal_sealed) ORDER BY id"));
         row.next();) {
        const Time received = row.time(1);
        for (Unpacker unpacker(row.bytes(2)); !unpacker.done(); ++journal.entries) {
            const Entry entry = unpacker.entry();
            if (!wanted(entry)) {
                continue;
            }
            Unsealed& unit = journal.units[entry.unit];
            if (entry.fix.quality != Quality::no_fix) {
                insert_fix(unit.fixes, entry.fix);
            }
            unit.heard = entry.heard ? received : unit.heard;
            unit.doubt = entry.current ? entry.fix.quality : unit.doubt;
        }
    }
    return journal;
}

void append_to_journal(Database& database, Time received, std::string_view entries) {
    database.run("INSERT INTO journal (received_ms, entries) VALUES (?, ?)", received, Blob{entries});
}

void strike_from_journal(Database& database, std::int64_t last_row) {
    database.run(database.dialect("DELETE FROM journal WHERE id <= ?1",
                                  "UPDATE journal_sealed SET up_to = ?1 WHERE up_to < ?1"),
                 last_row);
}

Sighting read_sighting(const Query& row, int first_column) {
    return {unpack(row.bytes(first_column)),
            row.is_null(first_column + 1) ? earliest_time : row.time(first_column + 1),
            row.is_null(first_column + 2) ? std::nullopt : std::optional(row.time(first_column + 2)),
            static_cast<Quality>(row.integer(first_column + 3))};
}

void write_sighting(Database& database, UnitId unit, const Sighting& sighting, bool retired) {
    const Fix marker = sighting.marker.value_or(Fix{});
    const Geometry place = sighting.marker && !retired ? Geometry(marker.position) : Geometry();
    Postgres* postgres = as_postgres(database);
    index_row(database, "units", unit, bounds_of(place));
    const std::string encoded = database.encode(place);
    Query row = postgres != nullptr
                    ? postgres->append("new_sightings",
                                       "time, speed, heading, geom, marker, newest_ms, heard_ms, doubt, id")
                    : database.query(
                          "UPDATE units SET (time, speed, heading, geom, marker, newest_ms, "
                          "heard_ms, doubt) = (?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?");
    std::move(row)
        .with(sighting.marker ? Value(marker.time) : Value(), marker.speed_kmh.value(),
              marker.heading.value(), Blob{encoded}, Blob{pack(sighting.marker)}, sighting.newest,
              sighting.heard, static_cast<int>(sighting.doubt), unit)
        .next();
}

void finish_sightings(Database& database) {
    if (Postgres* postgres = as_postgres(database)) {
        postgres->bring_rows_back();
        database.run(
            "WITH new AS (DELETE FROM new_sightings RETURNING *) UPDATE units SET (time, speed, heading, "
            "geom, marker, newest_ms, heard_ms, doubt) = "
            "(new.time, new.speed, new.heading, new.geom::geometry, new.marker, new.newest_ms, new.heard_ms, "
            "new.doubt) "
            "FROM new WHERE units.id = new.id");
    }
}

}  // namespace didban
