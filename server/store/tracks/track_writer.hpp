#pragma once

#include <set>
#include <string>
#include <vector>

#include "store/commit_log.hpp"
#include "store/tracks/journal.hpp"
#include "store/tracks/packing.hpp"
#include "store/tracks/segments.hpp"
#include "store/unit_change.hpp"
#include "util/prefetch.hpp"

namespace didban::store {

struct PeerChanges {
    std::set<std::string> codes;
    std::set<fleet::UnitId> assigned;
    bool has_disturbances = false;
    /// If false, the changes are all to units of other nodes, and can wait.
    bool is_urgent = false;
};

/// Appends fixes to the journal and seals them into segments, a few units at a time. It mirrors the journal
/// in memory, so it must be made anew after a rollback or another program's change.
class TrackWriter {
public:
    TrackWriter(Database& database, Duration track_gap);

    /// Adds a unit. The store must not hold that code yet.
    fleet::UnitId add_unit(std::string_view code);
    fleet::UnitId find_or_add_unit(std::string_view code);
    const fleet::LastPosition& last_position(fleet::UnitId unit) const {
        return units_.at(unit).last_position;
    }
    void prefetch(fleet::UnitId unit) const { didban::prefetch(units_[unit]); }
    void record(const fleet::JournalEntry& entry, Time received);
    std::vector<fleet::Fix> fixes(fleet::UnitId unit, Period period, IfIncomplete if_incomplete);
    std::optional<Time> next_fix_time(fleet::UnitId unit, Time from);
    void rewind_marker(fleet::UnitId unit);

    /// A retired unit has no geometry, so that no map draws it.
    void set_retired(fleet::UnitId unit, bool retired);

    /// Clears the last positions and the conditions of the units, as if they had never been heard. Their
    /// history stays.
    void forget(const std::vector<fleet::UnitId>& units);

    void note_status_change(fleet::UnitId unit);

    /// Returns the units that have changed since the last call.
    std::vector<UnitChange> take_changes();

    /// Writes the entries recorded so far as a row of the journal.
    void flush();

    bool sealing_due(Time now) const;

    /// A writer that replaces another takes this over. Otherwise every edit of the registry would make it
    /// seal the whole fleet at once. It is the earliest time while a round is under way.
    Time last_round() const { return round_.empty() ? round_started_ : earliest_time; }
    void set_last_round(Time started) { round_started_ = started; }

    /// Seals enough units to keep up with the entries recorded since the last call.
    void seal_some(Time now);
    void seal_all();

    /// Moves what a device sent within the period from the unit that holds it to another. Either unit may be
    /// the device itself.
    void move_fixes(fleet::UnitId device, fleet::UnitId holder, fleet::UnitId taker, Period period);

    std::size_t remove_fixes(fleet::UnitId unit, Period day,
                             const std::function<bool(const fleet::Fix&)>& leaves);

    /// Works like SegmentTable::repack_some().
    std::optional<Time> repack_some(fleet::UnitId unit, Time from);

    // The following are in track_writer_peers.cpp, and do nothing if the store has no CommitLog. A note tells
    // other nodes what changed. Its letter is stored, and so must stay as it is.
    enum class Note : char {
        sealed = 's',
        rewritten = 'w',
        status = 't',
        record = 'r',
        assignment = 'a',
        disturbances = 'd',
        ownership = 'o'
    };
    void tell_peers(Note note, fleet::UnitId unit);
    bool is_behind();
    /// Replays the commits of other nodes. Returns false if some are already deleted. The caller must then
    /// make a new TrackWriter.
    bool catch_up(std::int64_t last_commit, PeerChanges& changes);

    /// Under the shared lock, a change to a unit that this node does not own throws WriteConflict.
    void set_lock(WriteLock lock) { lock_ = lock; }
    bool owns(fleet::UnitId unit) const { return units_.at(unit).owner == Owner::this_node; }
    /// Call it only under the exclusive lock.
    void take_ownership(fleet::UnitId unit);
    /// Returns true if the next unit to be sealed is not this node's.
    bool sealing_needs_exclusive_lock() const { return !round_.empty() && !owns(round_.back()); }

private:
    enum class Owner : std::uint8_t { unknown, this_node, peer };

    struct Unit {
        std::string code;
        fleet::LastPosition last_position;
        bool retired = false;
        std::vector<fleet::Fix> unsealed;
        Time sealed_to = earliest_time;
        std::optional<Tail> tail;
        bool dirty = false;
        bool changed = false;
        bool status_changed = false;
        std::uint8_t expected_fixes = 0;
        Owner owner = Owner::unknown;
        /// The rounds that have left it to its owner since it was last sealed.
        std::uint8_t rounds_skipped = 0;
        /// While it is dirty, all its unsealed entries come after this row of the journal.
        std::int64_t sealed_row = 0;
    };

    Track track(fleet::UnitId unit) const { return {unit, units_[unit].code}; }
    void read_new_units();
    void mirror(const fleet::JournalEntry& entry, Time received);
    void log_commit();
    void check_ownership(fleet::UnitId unit) const;
    void replay(const CommitLog::Commit& commit, PeerChanges& changes, std::set<fleet::UnitId>& rewritten);
    void take_note(Note note, fleet::UnitId id, PeerChanges& changes, std::set<fleet::UnitId>& rewritten);
    void tidy_dirty();
    void mark_dirty(fleet::UnitId unit);
    void mark_changed(fleet::UnitId unit);
    void start_round(bool leaves_units_to_peers);
    void seal(std::size_t most_units);
    void end_round();

    Database& database_;
    Segments segments_;
    /// The index is the unit's id.
    std::vector<Unit> units_;
    std::vector<fleet::UnitId> dirty_;
    std::vector<fleet::UnitId> changed_;

    Packer batch_;
    Time batch_received_;
    /// When the latest entry came, to this node or to another.
    Time last_received_;
    bool has_added_units_ = false;

    /// A round seals every unit that the journal names up to a row, then deletes those rows. Units that are
    /// left to other nodes keep their rows until those have sealed them.
    std::vector<fleet::UnitId> round_;
    std::vector<fleet::UnitId> left_to_peers_;
    std::size_t round_size_ = 0;
    std::int64_t round_last_row_ = 0;
    Time round_started_ = earliest_time;
    std::size_t entries_since_round_ = 0;
    std::size_t entries_since_step_ = 0;

    std::string notes_;
    bool notes_tell_of_sealing_ = false;
    WriteLock lock_ = WriteLock::exclusive;
    /// This node has seen the journal up to the first row, and knows that it is sealed up to the second.
    std::int64_t last_row_seen_ = 0;
    std::int64_t last_row_sealed_ = 0;
};

}  // namespace didban::store
