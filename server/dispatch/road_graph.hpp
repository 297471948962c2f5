#pragma once

#include <optional>
#include <span>
#include <unordered_map>

#include "dispatch/road_map.hpp"
#include "fleet/rules.hpp"

namespace didban {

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

/// What makes one road likelier than another that is a little nearer.
struct SnapHint {
    enum Kind { any, street, highway };

    Kind kind = any;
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

    std::size_t arcs() const { return map.first_shadow() + map.shadows.size(); }
    float metres(Arc arc) const { return metres_[map.real(arc) / 2]; }
    float seconds(Arc arc) const { return seconds_[map.real(arc) / 2]; }

    /// Open arcs, shadows too.
    std::span<const Arc> entering(std::uint32_t node) const { return entering_.at(node); }
    std::span<const Arc> leaving(std::uint32_t node) const { return leaving_.at(node); }

    /// What it takes to go on from one arc to the next; empty if that is forbidden.
    std::optional<float> turn_s(Arc from, Arc to, std::uint32_t node) const;

    /// False on an island: a car park or a scrap of road that cannot be both reached and left.
    bool is_mainland(std::size_t segment) const;

    /// Whether one can drive from each to the other.
    bool are_joined(const Snap& one, const Snap& other) const;

    /// The nearest road of a mainland, if there is one within farthest_snap_m.
    std::optional<Snap> snap(Position point, SnapHint hint = {}) const;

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

    void find_mainlands();

    // In road_snapping.cpp.
    void index_segments();
    template <typename Penalty>
    std::optional<Snap> nearest(Position point, double within_m, Penalty penalty_m) const;

    std::vector<float> metres_;
    std::vector<float> seconds_;
    Lists entering_;
    Lists leaving_;
    std::vector<bool> has_bans_;
    /// By node; 0 on an island.
    std::vector<std::uint32_t> mainland_;
    /// Segments by a hash of the grid cells that they pass.
    Lists cells_;
};

}  // namespace didban
