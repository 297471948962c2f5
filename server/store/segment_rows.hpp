#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "fleet/position/fix.hpp"
#include "geo/feature.hpp"

namespace didban::store {

/// Says whose track it is. The code decides which shard holds it.
struct Track {
    fleet::UnitId unit = 0;
    std::string_view code;
};

struct TrackPeriod {
    Track track;
    Period period;
};

/// What is needed to find one row of `tracks` quickly.
struct SegmentKey {
    Track track;
    std::int64_t id = 0;
    Time end;
};

/// The values of a new row of `tracks`.
struct SegmentRow {
    Track track;
    Period period;
    std::size_t fixes = 0;
    std::string_view packed;
    /// This box holds every fix, suspect ones too, and the lines.
    Box bounds;
    std::vector<Line> lines;
};

/// The segments on one server, read and written for many units at once. Over a network, each call costs at
/// most one round trip, and none if it is asked for nothing.
class SegmentRows {
public:
    /// `index` is the place of the request that the segment answers.
    using Taker = std::function<void(std::size_t index, std::int64_t id, std::string_view packed)>;

    virtual ~SegmentRows() = default;

    /// Passes on the last segment of each track that ends within its period, if there is one.
    virtual void read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) = 0;

    /// Passes on the segments of each track that touch its period, in order.
    virtual void read_segments(std::span<const TrackPeriod> requests, const Taker& take) = 0;

    virtual void delete_segments(std::span<const SegmentKey> keys) = 0;
    virtual void insert_segment(const SegmentRow& row) = 0;
};

}  // namespace didban::store
