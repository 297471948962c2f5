// The part of TrackWriter that keeps the nodes of one shared store in step. Each transaction begins by
// replaying the commits of the others. Nodes that write at the same time change different units: a node owns
// a unit from the exclusive transaction in which it takes it, until another node does the same.
#include "store/tracks/track_writer.hpp"
#include "util/text.hpp"

namespace didban::store {

void TrackWriter::check_ownership(fleet::UnitId unit) const {
    if (lock_ == WriteLock::shared && unit != 0 && !owns(unit)) {
        throw WriteConflict("the reports of one node have changed a unit of another");
    }
}

void TrackWriter::take_ownership(fleet::UnitId unit) {
    if (!owns(unit)) {
        tell_peers(Note::ownership, unit);
        units_[unit].owner = Owner::this_node;
    }
}

void TrackWriter::tell_peers(Note note, fleet::UnitId unit) {
    if (database_.commit_log() != nullptr) {
        check_ownership(unit);
        notes_ += fmt::format("{}{} ", static_cast<char>(note), unit);
        notes_tell_of_sealing_ |= note == Note::sealed;
    }
}

void TrackWriter::log_commit() {
    CommitLog* log = database_.commit_log();
    if (log != nullptr && (!batch_.bytes().empty() || !notes_.empty())) {
        log->append(!batch_.bytes().empty(), std::exchange(notes_, {}));
        notes_tell_of_sealing_ = false;
    }
}

bool TrackWriter::is_behind() {
    CommitLog* log = database_.commit_log();
    return log != nullptr && log->has_news();
}

void TrackWriter::replay(const CommitLog::Commit& commit, PeerChanges& changes,
                         std::set<fleet::UnitId>& rewritten) {
    const auto unit_of = [&](fleet::UnitId id) -> Unit& {
        if (id >= units_.size()) {
            read_new_units();
        }
        return units_.at(id);
    };
    for (Unpacker unpacker(commit.entries); !unpacker.done();) {
        const fleet::JournalEntry entry = unpacker.entry();
        if (Unit& unit = unit_of(entry.unit); unit.owner == Owner::unknown) {
            unit.owner = Owner::peer;
        }
        mirror(entry, commit.received);
    }
    last_row_seen_ = std::max(last_row_seen_, commit.journal_row);
    for (const std::string_view note : split(commit.notes, ' ')) {
        if (!note.empty()) {
            const auto id = static_cast<fleet::UnitId>(whole_number(note.substr(1)).value());
            changes.is_urgent |= unit_of(id).owner == Owner::this_node || id == 0;
            take_note(static_cast<Note>(note.front()), id, changes, rewritten);
        }
    }
}

bool TrackWriter::catch_up(std::int64_t last_commit, PeerChanges& changes) {
    CommitLog* log = database_.commit_log();
    std::set<fleet::UnitId> rewritten;
    if (log != nullptr && !log->replay(last_commit, [&](const CommitLog::Commit& commit) {
            replay(commit, changes, rewritten);
        })) {
        return false;
    }
    for (const fleet::UnitId id : rewritten) {
        Unit& unit = units_[id];
        unit.last_position.marker =
            first_row(database_.query("SELECT marker FROM units WHERE id = ?", id), [](const Query& row) {
                return unpack_marker(row.bytes(0)).first;
            }).value();
        std::ranges::for_each(unit.unsealed, [&](const fleet::Fix& fix) { unit.last_position.see(fix); });
        mark_changed(id);
    }
    return true;
}

void TrackWriter::take_note(Note note, fleet::UnitId id, PeerChanges& changes,
                            std::set<fleet::UnitId>& rewritten) {
    Unit& unit = units_.at(id);
    switch (note) {
        case Note::sealed:
            unit.unsealed = std::vector<fleet::Fix>();
            unit.dirty = false;
            unit.rounds_skipped = 0;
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
        case Note::ownership: unit.owner = Owner::peer; return;
        case Note::disturbances: changes.has_disturbances = true; return;
    }
    unit.sealed_to = unit.last_position.newest;
    unit.tail.reset();
}

}  // namespace didban::store
