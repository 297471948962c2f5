// The part of TrackWriter that keeps the nodes of one PostGIS store in step. Their commits take turns, so
// each begins by replaying those of the others.
#include "core/text.hpp"
#include "store/track_writer.hpp"

namespace didban {
namespace {

/// A node that falls further behind reads everything again.
constexpr std::int64_t commits_kept = 2000;
constexpr std::int64_t commits_a_pruning = 100;

}  // namespace

void TrackWriter::tell_peers(Note note, UnitId unit) {
    if (database_.is_shared()) {
        notes_ += fmt::format("{}{} ", static_cast<char>(note), unit);
    }
}

void TrackWriter::log_commit() {
    if (!database_.is_shared() || (batch_.bytes().empty() && notes_.empty())) {
        return;
    }
    database_.run("INSERT INTO commits VALUES (?, ?, ?, ?, ?)", ++last_commit_, last_row_, batch_received_,
                  Blob{batch_.bytes()}, std::exchange(notes_, {}));
    if (last_commit_ % commits_a_pruning == 0) {
        database_.run("DELETE FROM commits WHERE id <= ?", last_commit_ - commits_kept);
    }
}

bool TrackWriter::is_behind() {
    return database_.is_shared() && database_.integer("SELECT max(id) FROM commits") != last_commit_;
}

bool TrackWriter::catch_up(PeerChanges& changes) {
    std::set<UnitId> rewritten;
    bool has_looked_for_units = false;
    for (Query row = database_.query("SELECT id, journal_row, received_ms, entries, notes FROM commits WHERE "
                                     "id > ? ORDER BY id LIMIT 200",
                                     last_commit_);
         row.next();) {
        if (row.integer(0) != ++last_commit_) {
            return false;
        }
        if (!std::exchange(has_looked_for_units, true)) {
            read_new_units();
        }
        last_row_ = row.integer(1);
        for (Unpacker unpacker(row.bytes(3)); !unpacker.done();) {
            mirror(unpacker.entry(), row.time(2));
        }
        for (const std::string_view note : split(row.bytes(4), ' ')) {
            if (!note.empty()) {
                take_note(static_cast<Note>(note.front()),
                          static_cast<UnitId>(whole_number(note.substr(1)).value()), changes, rewritten);
            }
        }
    }
    // The stored marker may be newer than the commits that were read, which the next round makes good.
    for (const UnitId id : rewritten) {
        Unit& unit = units_[id];
        unit.sighting.marker =
            first_row(database_.query("SELECT marker FROM units WHERE id = ?", id), [](const Query& row) {
                return unpack(row.bytes(0));
            }).value();
        std::ranges::for_each(unit.unsealed, [&](const Fix& fix) { unit.sighting.see(fix); });
        mark_changed(id);
    }
    return !has_looked_for_units || catch_up(changes);
}

void TrackWriter::take_note(Note note, UnitId id, PeerChanges& changes, std::set<UnitId>& rewritten) {
    Unit& unit = units_.at(id);
    switch (note) {
        case Note::sealed:
            unit.unsealed = std::vector<Fix>();
            unit.dirty = false;
            // While another node seals, this one has no need to.
            is_peer_sealing_ = true;
            entries_since_round_ = 0;
            break;
        case Note::rewritten: rewritten.insert(id); break;
        case Note::status:
            unit.status_changed = true;
            mark_changed(id);
            return;
        case Note::record: changes.codes.insert(unit.code); return;
        case Note::assignment: changes.assigned.insert(id); return;
        case Note::disturbances: changes.has_disturbances = true; return;
    }
    unit.sealed_to = unit.sighting.newest;
    unit.tail.reset();
}

}  // namespace didban
