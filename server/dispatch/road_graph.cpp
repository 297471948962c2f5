#include "dispatch/road_graph.hpp"

#include "core/geodesy.hpp"

namespace didban {
namespace {

/// A real island with this many nodes has its own stations, and is a mainland of its own.
constexpr std::size_t least_mainland_nodes = 1000;

}  // namespace

RoadGraph::RoadGraph(RoadMap roads, const RoadSpeeds& speeds)
    : map(std::move(roads)), has_bans_(map.nodes.size()) {
    metres_.reserve(map.segments.size());
    seconds_.reserve(map.segments.size());
    for (const RoadMap::Segment& segment : map.segments) {
        const double length = rough_distance_m(map.nodes[segment.from], map.nodes[segment.to]);
        metres_.push_back(static_cast<float>(length));
        seconds_.push_back(static_cast<float>(length / speeds.at(segment.road_class) * 3.6));
    }
    const auto by_end = [&](auto end) {
        return Lists::of(map.nodes.size(), [&](auto add) {
            for (Arc arc = 0; arc < arcs(); ++arc) {
                if (map.is_open(arc)) {
                    add((map.*end)(arc), arc);
                }
            }
        });
    };
    entering_ = by_end(&RoadMap::head);
    leaving_ = by_end(&RoadMap::tail);
    for (const RoadMap::Turn& turn : map.banned) {
        has_bans_[map.head(turn.from)] = true;
    }
    find_mainlands();
    index_segments();
}

std::optional<float> RoadGraph::turn_s(Arc from, Arc to, std::uint32_t node) const {
    if ((to >= map.first_shadow() && map.shadows[to - map.first_shadow()].after != from) ||
        (has_bans_[node] && std::ranges::binary_search(map.banned, RoadMap::Turn{from, to}))) {
        return std::nullopt;
    }
    if ((map.real(from) ^ 1) != map.real(to)) {
        return 0;
    }
    const bool is_mere_bend = entering(node).size() == 2 && leaving(node).size() == 2;
    return is_mere_bend ? std::nullopt : std::optional(u_turn_s);
}

// Kosaraju's strongly connected components, without recursion.
void RoadGraph::find_mainlands() {
    const auto count = static_cast<std::uint32_t>(map.nodes.size());
    std::vector<std::uint32_t> finished;
    std::vector<bool> seen(count);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> path;
    const auto visit = [&](std::uint32_t node) {
        if (!seen[node]) {
            seen[node] = true;
            path.emplace_back(node, 0);
        }
    };
    for (std::uint32_t root = 0; root < count; ++root) {
        for (visit(root); !path.empty();) {
            auto& [node, tried] = path.back();
            if (tried < leaving(node).size()) {
                visit(map.head(leaving(node)[tried++]));
            } else {
                finished.push_back(node);
                path.pop_back();
            }
        }
    }
    mainland_.assign(count, 0);
    std::vector<std::size_t> sizes{0};
    for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
        if (mainland_[*root] != 0) {
            continue;
        }
        mainland_[*root] = sizes.size();
        std::vector<std::uint32_t> members{*root};
        for (std::size_t next = 0; next < members.size(); ++next) {
            for (const Arc arc : entering(members[next])) {
                if (const std::uint32_t node = map.tail(arc); mainland_[node] == 0) {
                    mainland_[node] = sizes.size();
                    members.push_back(node);
                }
            }
        }
        sizes.push_back(members.size());
    }
    const std::size_t least = std::min(least_mainland_nodes, std::ranges::max(sizes));
    std::ranges::replace_if(
        mainland_, [&](std::uint32_t component) { return sizes[component] < least; }, 0);
}

bool RoadGraph::is_mainland(std::size_t segment) const {
    const std::uint32_t component = mainland_[map.segments[segment].from];
    return component != 0 && component == mainland_[map.segments[segment].to];
}

bool RoadGraph::are_joined(const Snap& one, const Snap& other) const {
    return mainland_[map.tail(one.arcs.front())] == mainland_[map.tail(other.arcs.front())];
}

}  // namespace didban
