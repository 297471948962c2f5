#pragma once

#include <optional>
#include <unordered_map>

#include "routing/road_map.hpp"

namespace didban::routing {

/// A part of a segment, as fractions from 0 at its first node to 1 at its last.
struct Span {
    double from = 0;
    double to = 1;

    bool contains(double fraction) const { return from <= fraction && fraction <= to; }
};

/// The parts of one road map that are closed.
class ClosedRoads {
public:
    /// If the segment has another closed part, the road between the two is closed too.
    void close(std::uint32_t segment, Span span);

    const std::unordered_map<std::uint32_t, Span>& spans() const { return spans_; }

private:
    std::unordered_map<std::uint32_t, Span> spans_;
};

/// What one vehicle cannot pass: the closed roads, and the roads that it does not fit.
struct Obstacles {
    /// It may be null. The caller keeps it alive.
    const ClosedRoads* closed = nullptr;
    VehicleSize size;

    /// Returns the part of the segment that the vehicle cannot pass, if there is one.
    std::optional<Span> on(const RoadMap& map, std::uint32_t segment) const {
        if (closed == nullptr && (map.segments[segment].flags & RoadMap::Segment::limited) == 0) {
            return std::nullopt;
        }
        return look_up(map, segment);
    }

private:
    std::optional<Span> look_up(const RoadMap& map, std::uint32_t segment) const;
};

}  // namespace didban::routing
