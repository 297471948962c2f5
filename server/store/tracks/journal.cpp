#include "store/tracks/journal.hpp"

#include "registry/asset.hpp"
#include "store/track_tables.hpp"
#include "store/tracks/packing.hpp"

namespace didban::store {

void Unsealed::update(fleet::LastPosition& last_position) const {
    for (const fleet::Fix& fix : fixes) {
        last_position.see(fix);
    }
    last_position.heard = std::max(last_position.heard, heard);
    last_position.doubt = doubt.value_or(last_position.doubt);
    last_position.telemetry.update(telemetry);
}

Journal read_journal(Database& database, const std::function<bool(const fleet::JournalEntry&)>& wanted) {
    Journal journal;
    for (Query row = database.track_tables().unsealed_journal_rows(); row.next();) {
        const Time received = row.time(0);
        for (Unpacker unpacker(row.bytes(1)); !unpacker.done(); ++journal.entries) {
            const fleet::JournalEntry entry = unpacker.entry();
            if (!wanted(entry)) {
                continue;
            }
            Unsealed& unit = journal.units[entry.unit];
            if (entry.fix.quality != fleet::Quality::no_fix) {
                fleet::insert_fix(unit.fixes, entry.fix);
            }
            if (entry.heard) {
                unit.heard = received;
            }
            if (entry.current) {
                unit.doubt = entry.fix.quality;
            }
            if (entry.has_latest_telemetry()) {
                unit.telemetry.update(entry.fix.telemetry);
            }
        }
    }
    return journal;
}

void append_to_journal(Database& database, Time received, std::string_view entries) {
    database.run("INSERT INTO journal (received_ms, entries) VALUES (?, ?)", received, Blob{entries});
}

fleet::LastPosition read_last_position(const Query& row, int first_column) {
    const auto [marker, telemetry] = unpack_marker(row.bytes(first_column));
    return {marker, row.is_null(first_column + 1) ? earliest_time : row.time(first_column + 1),
            row.is_null(first_column + 2) ? std::nullopt : std::optional(row.time(first_column + 2)),
            static_cast<fleet::Quality>(row.integer(first_column + 3)), telemetry};
}

void write_last_position(Database& database, fleet::UnitId unit, const fleet::LastPosition& last_position,
                         bool retired) {
    const fleet::Fix marker = last_position.marker.value_or(fleet::Fix{});
    const Geometry place = last_position.marker && !retired ? Geometry(marker.position) : Geometry();
    database.track_tables().write_last_position(unit, registry::bounds_of(place), [&](Query& row) {
        std::move(row).with(last_position.marker ? Value(marker.time) : Value(), marker.speed_kmh.value(),
                            marker.heading.value(), Blob{database.encode(place)},
                            Blob{pack_marker(last_position)}, last_position.newest, last_position.heard,
                            static_cast<int>(last_position.doubt), unit);
    });
}

}  // namespace didban::store
