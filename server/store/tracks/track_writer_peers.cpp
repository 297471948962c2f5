// The part of TrackWriter that keeps the nodes of one shared store in step. Their commits take turns, so
// each begins by replaying those of the others.
#include "store/commit_log.hpp"
#include "store/tracks/track_writer.hpp"
#include "util/text.hpp"

namespace didban::store {

void TrackWriter::tell_peers(Note note, fleet::UnitId unit) {
    if (database_.commit_log() != nullptr) {
        notes_ += fmt::format("{}{} ", static_cast<char>(note), unit);
    }
}

void TrackWriter::log_commit() {
    CommitLog* log = database_.commit_log();
    if (log != nullptr && (!batch_.bytes().empty() || !notes_.empty())) {
        log->append(++last_commit_, !batch_.bytes().empty(), std::exchange(notes_, {}));
    }
}

bool TrackWriter::is_behind() {
    CommitLog* log = database_.commit_log();
    return log != nullptr && log->last_id() != last_commit_;
}

bool TrackWriter::catch_up(std::int64_t last_commit, PeerChanges& changes) {
    if (last_commit <= last_commit_) {
        return last_commit == last_commit_;
    }
    std::set<fleet::UnitId> rewritten;
    read_new_units();
    for (Query row = database_.commit_log()->commits_after(last_commit_); row.next();) {
        if (row.integer(0) != ++last_commit_) {
            return false;
        }
        for (Unpacker unpacker(row.bytes(3)); !unpacker.done();) {
            mirror(unpacker.entry(), row.time(2));
        }
        for (const std::string_view note : split(row.bytes(1), ' ')) {
            if (!note.empty()) {
                take_note(static_cast<Note>(note.front()),
                          static_cast<fleet::UnitId>(whole_number(note.substr(1)).value()), changes,
                          rewritten);
            }
        }
    }
    // The stored marker may be newer than the commits that were read so far. The next call replays the rest.
    for (const fleet::UnitId id : rewritten) {
        Unit& unit = units_[id];
        unit.last_position.marker =
            first_row(database_.query("SELECT marker FROM units WHERE id = ?", id), [](const Query& row) {
                return unpack_marker(row.bytes(0)).first;
            }).value();
        std::ranges::for_each(unit.unsealed, [&](const fleet::Fix& fix) { unit.last_position.see(fix); });
        mark_changed(id);
    }
    return catch_up(last_commit, changes);
}

void TrackWriter::take_note(Note note, fleet::UnitId id, PeerChanges& changes,
                            std::set<fleet::UnitId>& rewritten) {
    Unit& unit = units_.at(id);
    switch (note) {
        case Note::sealed:
            unit.unsealed = std::vector<fleet::Fix>();
            unit.dirty = false;
            // While another node seals, this one has no need to.
            is_peer_sealing_ = true;
            entries_since_round_ = 0;
            break;
        case Note::rewritten: rewritten.insert(id); break;
        case Note::status:
            unit.status_changed = true;
            // The missions remember what they have inferred from the status.
            changes.assigned.insert(id);
            mark_changed(id);
            return;
        case Note::record: changes.codes.insert(unit.code); return;
        case Note::assignment: changes.assigned.insert(id); return;
        case Note::disturbances: changes.has_disturbances = true; return;
    }
    unit.sealed_to = unit.last_position.newest;
    unit.tail.reset();
}

}  // namespace didban::store
