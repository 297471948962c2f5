#pragma once

#include <set>
#include <string>
#include <vector>

#include "store/journal.hpp"
#include "store/packing.hpp"
#include "store/segments.hpp"
#include "store/unit_change.hpp"

namespace didban {

struct PeerChanges {
    std::set<std::string> codes;
    std::set<UnitId> assigned;
    bool has_disturbances = false;
};

/// Appends fixes to the journal and seals them into segments, a few units at a time. It mirrors the journal
/// in memory, so it must be made anew after a rollback or another program's change.
class TrackWriter {
public:
    TrackWriter(Database& database, Duration track_gap);

    /// For a code that the store does not hold.
    UnitId add_unit(std::string_view code);
    UnitId find_or_add_unit(std::string_view code);
    const Sighting& sighting(UnitId unit) const { return units_.at(unit).sighting; }
    void record(const Entry& entry, Time received);
    std::vector<Fix> fixes(UnitId unit, Period period);
    void rewind_marker(UnitId unit);

    /// A retired unit has no geometry, so that no map draws it.
    void set_retired(UnitId unit, bool retired);

    void note_status_change(UnitId unit);

    /// The units that were recorded since the last call.
    std::vector<UnitChange> take_changes();

    /// Writes the entries recorded so far as a row of the journal.
    void flush();

    bool sealing_due(Time now) const;

    /// Seals enough units to keep up with the entries recorded since the last call.
    void seal_some(Time now);
    void seal_all();

    /// Moves what a device sent within the period from the unit that holds it to another. Either unit may be
    /// the device itself.
    void move_fixes(UnitId device, UnitId holder, UnitId taker, Period period);

    std::size_t remove_fixes(UnitId unit, Period day, const std::function<bool(const Fix&)>& leaves);

    // In track_writer_peers.cpp. They do nothing for a store that is not shared.
    /// The letters are stored.
    enum class Note : char {
        sealed = 's',
        rewritten = 'w',
        status = 't',
        record = 'r',
        assignment = 'a',
        disturbances = 'd'
    };
    void tell_peers(Note note, UnitId unit);
    bool is_behind();
    /// Replays the commits of other nodes. False if some are gone, so that this must be made anew.
    bool catch_up(std::int64_t last_commit, PeerChanges& changes);

private:
    struct Unit {
        std::string code;
        Sighting sighting;
        bool retired = false;
        std::vector<Fix> unsealed;
        Time sealed_to = earliest_time;
        std::optional<Tail> tail;
        bool dirty = false;
        bool changed = false;
        bool status_changed = false;
    };

    Track track(UnitId unit) const { return {unit, units_[unit].code}; }
    void read_new_units();
    void mirror(const Entry& entry, Time received);
    void log_commit();
    void take_note(Note note, UnitId id, PeerChanges& changes, std::set<UnitId>& rewritten);
    void tidy_dirty();
    void mark_dirty(UnitId unit);
    void mark_changed(UnitId unit);
    void start_round();
    void seal(std::size_t most_units);

    Database& database_;
    Segments segments_;
    /// By id.
    std::vector<Unit> units_;
    std::vector<UnitId> dirty_;
    std::vector<UnitId> changed_;

    Packer batch_;
    Time batch_received_;
    bool has_added_units_ = false;

    /// A round seals every unit that the journal names up to a row, then deletes those rows.
    std::vector<UnitId> round_;
    std::size_t round_size_ = 0;
    std::int64_t round_last_row_ = 0;
    Time round_started_ = earliest_time;
    std::size_t entries_since_round_ = 0;
    std::size_t entries_since_step_ = 0;

    std::string notes_;
    std::int64_t last_commit_ = 0;
    bool is_peer_sealing_ = false;
};

}  // namespace didban
