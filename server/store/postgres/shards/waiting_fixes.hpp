#pragma once

#include <string>
#include <vector>

#include "store/tracks/segment_changes.hpp"

// The table `waiting_fixes`, which holds the changes that have not reached their shard yet.
namespace didban::store {

class Postgres;

struct WaitingRow {
    Time end;
    bool is_removal = false;
    std::string packed;
};

/// What some rows of one unit come to. No fix is in both lists.
struct NetChange {
    /// The rows must be in the order in which they were written.
    explicit NetChange(std::span<const WaitingRow> rows);

    /// The result is the same if some or all of the rows have already been applied to `stored`.
    std::vector<fleet::Fix> applied_to(const std::vector<fleet::Fix>& stored) const;

    std::vector<fleet::Fix> added;
    std::vector<fleet::Fix> removed;
};

/// The rows of many units go in one COPY.
void add_waiting_rows(Postgres& database, const TrackChange& change);

/// Returns the rows that touch the period, in the order in which they were written.
std::vector<WaitingRow> read_waiting_rows(Postgres& database, Track track, Period period);

/// Some rows to move together. Of each unit it has the oldest rows, and mostly all of them.
class WaitingBatch {
public:
    /// A place in the order of region and unit.
    struct Place {
        std::string region;
        fleet::UnitId unit = 0;

        bool operator==(const Place&) const = default;
    };

    /// `regions` are separated by commas.
    WaitingBatch(Postgres& database, std::string_view regions, const Place& from);

    bool empty() const { return units_.empty(); }

    /// Returns where the next batch starts, or nothing if this one has reached the end.
    std::optional<Place> next() const { return next_; }

    void write_to(SegmentRows& rows, Duration track_gap) const;

    /// Call it only when the segments are committed.
    void delete_rows() const;

private:
    struct Unit {
        fleet::UnitId id = 0;
        std::string code;
        std::vector<WaitingRow> rows;
    };

    Postgres& database_;
    std::vector<Unit> units_;
    std::vector<std::string> addresses_;
    std::optional<Place> next_;
};

/// Merges into the primary's own history the rows whose region has no shard, as after a restore that has left
/// one out. Call it inside a transaction that writes.
void take_back_waiting_fixes(Postgres& database, Duration track_gap);

}  // namespace didban::store
