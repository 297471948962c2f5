#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "fleet/fix.hpp"
#include "store/database.hpp"

namespace didban {

/// A row of `tracks`.
struct Segment {
    std::int64_t id = 0;
    /// The last trusted fix before the segment, from which its line starts.
    std::optional<Fix> lead_in;
    std::vector<Fix> fixes;
};

/// The sealed part of history. A unit's segments never overlap, though two may share an instant.
class Segments {
public:
    Segments(Database& database, Duration track_gap) : database_(database), track_gap_(track_gap) {}

    /// The unit's segments that touch the period, in order.
    void for_each(UnitId unit, Period period, const std::function<void(const Segment&)>& take);

    Segment read(std::int64_t id);

    /// The units and ids of the segments whose fixes or line may lie in the box and the period, in order of
    /// unit and time.
    Query search(const Box& box, Period period);

    /// From the latest back, until `take` returns false.
    void walk_back(UnitId unit, const std::function<bool(const Segment&)>& take);

    /// Stores ordered fixes, replacing earlier versions of them. `appending` promises that they all come
    /// after the unit's sealed fixes.
    void merge(UnitId unit, std::string_view code, const std::vector<Fix>& fixes, bool appending);

    /// Takes out the fixes of a period within one UTC day that `leaves` accepts, and returns them.
    std::vector<Fix> extract(UnitId unit, std::string_view code, Period period,
                             const std::function<bool(const Fix&)>& leaves);

    /// The first instant at or after `from` at which the unit may have a fix.
    std::optional<Time> next_time(UnitId unit, Time from);

private:
    struct Stretch;

    Stretch open_stretch(UnitId unit, Period period, bool appending);
    void rewrite(UnitId unit, std::string_view code, const Stretch& stretch);
    void insert(UnitId unit, std::string_view code, std::span<const Fix> fixes, std::optional<Fix>& lead_in);

    Database& database_;
    Duration track_gap_;
};

}  // namespace didban
