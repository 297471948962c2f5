#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "geo/position.hpp"
#include "routing/vehicle_size.hpp"

namespace didban::routing {

/// An arc is a segment driven in one direction. Its number is twice the segment's index, plus one if it runs
/// from the last node to the first. The numbers after those belong to via arcs.
using Arc = std::uint32_t;

/// The streets as they are imported and stored. Speeds are applied later, so that settings can change them.
struct RoadMap {
    /// A straight piece of road.
    struct Segment {
        enum Flag : std::uint16_t { forward = 1, backward = 2, tunnel = 4, limited = 8 };

        std::uint32_t from = 0;
        std::uint32_t to = 0;
        /// An index into `names`.
        std::uint32_t name = 0;
        /// An index into road_classes.
        std::uint16_t road_class = 0;
        std::uint16_t flags = forward | backward;
    };

    struct Turn {
        Arc from = 0;
        Arc to = 0;

        auto operator<=>(const Turn&) const = default;
    };

    /// A copy of an arc that can only be entered from one other. It remembers how a vehicle came, for a
    /// restriction that spans several ways.
    struct ViaArc {
        Arc after = 0;
        Arc original = 0;
    };

    /// The largest vehicle that a segment with the flag `limited` allows.
    struct Limit {
        std::uint32_t segment = 0;
        VehicleSize size;
    };

    std::vector<Position> nodes;
    std::vector<Segment> segments;
    std::vector<ViaArc> via_arcs;
    /// The forbidden turns, in sorted order.
    std::vector<Turn> banned;
    /// The names of streets. The first is empty, for streets with no name.
    std::vector<std::string> names{""};
    /// They are sorted by segment. A map that an older Didban stored has none.
    std::vector<Limit> limits;

    Arc first_via_arc() const { return static_cast<Arc>(2 * segments.size()); }
    Arc real(Arc arc) const { return arc < first_via_arc() ? arc : via_arcs[arc - first_via_arc()].original; }
    const Segment& segment(Arc arc) const { return segments[real(arc) / 2]; }
    std::uint32_t tail(Arc arc) const { return real(arc) % 2 == 0 ? segment(arc).from : segment(arc).to; }
    std::uint32_t head(Arc arc) const { return tail(real(arc) ^ 1); }
    bool is_open(Arc arc) const { return (segment(arc).flags & (1U << real(arc) % 2)) != 0; }
};

/// A turn restriction: the arc that leads in, those of any via ways, and the arc that leads out.
struct Restriction {
    std::vector<Arc> path;
    /// True if the last arc is the only one allowed, and false if it is forbidden.
    bool is_only = false;
};

/// Fills the map's via arcs and banned turns. Call it after all segments have been added.
void restrict_turns(RoadMap& map, const std::vector<Restriction>& restrictions);

/// Returns the map as bytes, in the format that docs/developer/store.md describes.
std::string pack(const RoadMap& map);

/// Throws SystemError for damaged bytes.
RoadMap unpack_roads(std::string_view bytes);

}  // namespace didban::routing
