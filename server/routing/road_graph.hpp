#pragma once

#include <optional>
#include <span>
#include <unordered_map>

#include "routing/road_map.hpp"
#include "routing/travel_rules.hpp"

namespace didban::routing {

/// A point on a road.
struct Snap {
    /// The ways in which it can be driven: one arc, or both of its segment.
    std::vector<Arc> arcs;
    /// From 0 to 1 along the segment as it is drawn.
    double fraction = 0;
    Position position;
    /// From the point that was asked for.
    double gap_m = 0;

    double along(Arc real) const { return real % 2 == 0 ? fraction : 1 - fraction; }
};

/// Whether a journey starts or ends at a point.
enum class End { start, goal };

/// What makes one road likelier than another that is a little nearer.
struct SnapHint {
    /// It is on a motorway or in a tunnel, and the side matters.
    bool is_on_highway = false;
    /// Of a moving vehicle.
    std::optional<double> heading;
};

/// A road map that is ready to be searched. It never changes, so threads may share it.
class RoadGraph {
public:
    static constexpr double farthest_snap_m = 1000;
    /// Turning round takes a fire engine this long.
    static constexpr float u_turn_s = 45;

    RoadGraph(RoadMap roads, const RoadSpeeds& speeds);

    const RoadMap map;

    std::size_t arcs() const { return map.first_via_arc() + map.via_arcs.size(); }
    float metres(Arc arc) const { return metres_[map.real(arc) / 2]; }
    float seconds(Arc arc) const { return seconds_[map.real(arc) / 2]; }

    /// Open arcs, shadows too.
    std::span<const Arc> entering(std::uint32_t node) const { return entering_.at(node); }
    std::span<const Arc> leaving(std::uint32_t node) const { return leaving_.at(node); }

    /// What it takes to go on from one arc to the next; empty if that is forbidden.
    std::optional<float> turn_s(Arc from, Arc to, std::uint32_t node) const;

    /// Whether one can drive from the segment to a mainland, or from a mainland to it. On an island, such as
    /// a scrap of road that nothing joins, one can do neither.
    bool serves_as(End end, std::size_t segment) const;

    bool are_joined(const Snap& start, const Snap& goal) const;

    /// The nearest road that serves as that end, if there is one within farthest_snap_m.
    std::optional<Snap> snap(Position point, End end, SnapHint hint = {}) const;

    /// The other carriageway beside a point that is driven one way, or the other side of a two-way road.
    std::optional<Snap> opposite(const Snap& side) const;

private:
    /// Lists of numbers, kept end to end.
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

    std::vector<std::uint32_t> find_mainlands() const;
    void link_to_mainlands();
    std::uint32_t mainland_of(End end, Arc arc) const {
        return end == End::start ? leads_to_[map.head(arc)] : reached_from_[map.tail(arc)];
    }

    // In road_snapping.cpp.
    void index_segments();
    template <typename Penalty>
    std::optional<Snap> nearest(Position point, End end, double within_m, Penalty penalty_m) const;

    std::vector<float> metres_;
    std::vector<float> seconds_;
    Lists entering_;
    Lists leaving_;
    std::vector<bool> has_bans_;
    /// For each node, the number of a mainland: a large set of nodes that all reach each other. 0 for none.
    std::vector<std::uint32_t> leads_to_;
    std::vector<std::uint32_t> reached_from_;
    /// Segments by a hash of the grid cells that they pass.
    Lists cells_;
};

}  // namespace didban::routing
