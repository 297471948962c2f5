#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "routing/obstacles.hpp"
#include "routing/street_squares.hpp"
#include "routing/travel_rules.hpp"

namespace didban::routing {

/// A point on a road.
struct Snap {
    /// The directions in which the road may be driven here: one arc of the segment, or both.
    std::vector<Arc> arcs;
    /// The position along the segment, from 0 at its first node to 1 at its last.
    double fraction = 0;
    Position position;
    /// The distance from the point that was asked for to the road.
    double gap_m = 0;

    double along(Arc real) const { return real % 2 == 0 ? fraction : 1 - fraction; }
};

/// Whether a journey starts or ends at a point.
enum class End { start, goal };

/// Facts that help to choose between roads that are almost equally near.
struct SnapHint {
    /// True if the point is known to be on a motorway or in a tunnel, where the side of the road matters.
    bool is_on_highway = false;
    /// The heading of a moving vehicle, in degrees from north.
    std::optional<double> heading;
    /// The point is never put on one of these.
    Obstacles obstacles;
    /// True if the point was put on the road itself, so that a motorway or a tunnel is as likely as a street.
    bool is_exact = false;
};

/// A road map that is ready to be searched. It never changes, so threads may share it.
class RoadGraph {
public:
    static constexpr double farthest_snap_m = 1000;
    /// Turning round takes a fire engine this long.
    static constexpr float u_turn_s = 45;

    explicit RoadGraph(RoadMap roads);

    const RoadMap map;

    std::size_t arcs() const { return map.first_via_arc() + map.via_arcs.size(); }
    float metres(Arc arc) const { return metres_[map.real(arc) / 2]; }

    /// These return the arcs at a node that may be driven, including via arcs.
    std::span<const Arc> entering(std::uint32_t node) const { return entering_.at(node); }
    std::span<const Arc> leaving(std::uint32_t node) const { return leaving_.at(node); }

    /// Returns the seconds that the turn from one arc into the next costs, or nothing if it is forbidden.
    std::optional<float> turn_s(Arc from, Arc to, std::uint32_t node) const;

    /// Returns whether a journey can start or end on the segment. It can start there if a road leads from it
    /// to a network, and end there if a road leads to it from a network. An isolated piece of road is
    /// neither.
    bool serves_as(End end, std::size_t segment) const;

    bool are_joined(const Snap& start, const Snap& goal) const;

    /// Returns the nearest point of a road on which a journey can start or end, within farthest_snap_m.
    std::optional<Snap> snap(Position point, End end, SnapHint hint = {}) const;

    /// Returns the other side of a two-way road, or the other carriageway beside a one-way road.
    std::optional<Snap> opposite(const Snap& side) const;

    /// Returns, in order, the segments that touch the box.
    std::vector<std::uint32_t> segments_in(const Box& box) const;

    /// Returns the smallest size that is kept off the same roads of this map as `size`. Vehicles for which it
    /// is equal can share a search.
    VehicleSize size_class(VehicleSize size) const;

    /// Returns the length of street in each square of the map. The first call reads the whole map.
    const StreetSquares& street_squares() const;

private:
    /// Many lists of numbers, stored one after another in one array to save memory.
    struct Lists {
        std::vector<std::uint32_t> starts;
        std::vector<std::uint32_t> items;

        std::span<const std::uint32_t> at(std::size_t list) const {
            return {items.data() + starts[list], items.data() + starts[list + 1]};
        }

        /// `each(add)` calls add(list, item) for everything, and is called twice.
        template <typename Each>
        static Lists of(std::size_t count, Each each) {
            Lists lists{std::vector<std::uint32_t>(count + 2)};
            each([&](std::size_t list, std::uint32_t) { ++lists.starts[list + 2]; });
            for (std::size_t list = 2; list < lists.starts.size(); ++list) {
                lists.starts[list] += lists.starts[list - 1];
            }
            lists.items.resize(lists.starts.back());
            each([&](std::size_t list, std::uint32_t item) { lists.items[lists.starts[list + 1]++] = item; });
            return lists;
        }
    };

    std::vector<std::uint32_t> find_networks() const;
    void link_to_networks();
    std::uint32_t network_of(End end, Arc arc) const {
        return end == End::start ? leads_to_[map.head(arc)] : reached_from_[map.tail(arc)];
    }

    // In road_snapping.cpp.
    void index_segments();
    template <typename Penalty>
    std::optional<Snap> nearest(Position point, End end, double within_m, const Obstacles& obstacles,
                                Penalty penalty_m) const;

    std::vector<float> metres_;
    Lists entering_;
    Lists leaving_;
    std::vector<bool> has_bans_;
    /// A network is a large set of nodes that all reach each other. These hold, for each node, the number of
    /// the network that it leads to and of the network that it is reached from. Zero means none.
    std::vector<std::uint32_t> leads_to_;
    std::vector<std::uint32_t> reached_from_;
    /// The segments that pass each grid cell, listed under a hash of the cell.
    Lists cells_;
    /// The different limits that the map has.
    std::vector<VehicleSize> distinct_limits_;
    mutable std::once_flag street_squares_made_;
    mutable std::optional<StreetSquares> street_squares_;
};

// It is defined here so that a search can inline it.
inline std::optional<float> RoadGraph::turn_s(Arc from, Arc to, std::uint32_t node) const {
    if ((to >= map.first_via_arc() && map.via_arcs[to - map.first_via_arc()].after != from) ||
        (has_bans_[node] && std::ranges::binary_search(map.banned, RoadMap::Turn{from, to}))) {
        return std::nullopt;
    }
    if ((map.real(from) ^ 1) != map.real(to)) {
        return 0;
    }
    const bool is_only_a_bend = entering(node).size() == 2 && leaving(node).size() == 2;
    return is_only_a_bend ? std::nullopt : std::optional(u_turn_s);
}

}  // namespace didban::routing
