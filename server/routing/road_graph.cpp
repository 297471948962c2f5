#include "routing/road_graph.hpp"

#include <set>

#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

/// A separate group of roads with this many nodes, such as an island, counts as a network of its own.
constexpr std::size_t least_network_nodes = 1000;

}  // namespace

RoadGraph::RoadGraph(RoadMap roads) : map(std::move(roads)), has_bans_(map.nodes.size()) {
    metres_.reserve(map.segments.size());
    for (const RoadMap::Segment& segment : map.segments) {
        const double length = rough_distance_m(map.nodes[segment.from], map.nodes[segment.to]);
        metres_.push_back(static_cast<float>(length));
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
    link_to_networks();
    index_segments();
    std::set<VehicleSize> limits;
    for (const RoadMap::Limit& limit : map.limits) {
        limits.insert(limit.size);
    }
    distinct_limits_.assign(limits.begin(), limits.end());
}

VehicleSize RoadGraph::size_class(VehicleSize size) const {
    VehicleSize least;
    const auto exceed = [](auto& measure, auto limit, auto actual) {
        if (limit != 0 && limit < actual && measure <= limit) {
            measure = limit + 1;
        }
    };
    for (const VehicleSize limit : distinct_limits_) {
        exceed(least.height_cm, limit.height_cm, size.height_cm);
        exceed(least.width_cm, limit.width_cm, size.width_cm);
        exceed(least.weight_kg, limit.weight_kg, size.weight_kg);
    }
    return least;
}

const StreetSquares& RoadGraph::street_squares() const {
    std::call_once(street_squares_made_, [this] { street_squares_.emplace(*this); });
    return *street_squares_;
}

// This is Kosaraju's algorithm for strongly connected components. Recursion would overflow the stack.
std::vector<std::uint32_t> RoadGraph::find_networks() const {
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
    std::vector<std::uint32_t> network(count);
    std::vector<std::size_t> sizes{0};
    for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
        if (network[*root] != 0) {
            continue;
        }
        network[*root] = sizes.size();
        std::vector<std::uint32_t> members{*root};
        for (std::size_t next = 0; next < members.size(); ++next) {
            for (const Arc arc : entering(members[next])) {
                if (const std::uint32_t node = map.tail(arc); network[node] == 0) {
                    network[node] = sizes.size();
                    members.push_back(node);
                }
            }
        }
        sizes.push_back(members.size());
    }
    const std::size_t least = std::min(least_network_nodes, std::ranges::max(sizes));
    std::ranges::replace_if(
        network, [&](std::uint32_t component) { return sizes[component] < least; }, 0);
    return network;
}

// At the edge of an extract, many one-way roads only come in or only go out. They are outside the network,
// but a journey can still start or end on them.
void RoadGraph::link_to_networks() {
    leads_to_ = reached_from_ = find_networks();
    for (std::vector<std::uint32_t>* marks : {&leads_to_, &reached_from_}) {
        const bool is_outward = marks == &reached_from_;
        std::vector<std::uint32_t> queue;
        for (std::uint32_t node = 0; node < marks->size(); ++node) {
            if ((*marks)[node] != 0) {
                queue.push_back(node);
            }
        }
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const std::uint32_t here = queue[next];
            for (const Arc arc : is_outward ? leaving(here) : entering(here)) {
                if (const std::uint32_t node = is_outward ? map.head(arc) : map.tail(arc);
                    (*marks)[node] == 0) {
                    (*marks)[node] = (*marks)[here];
                    queue.push_back(node);
                }
            }
        }
    }
}

bool RoadGraph::serves_as(End end, std::size_t segment) const {
    const auto drawn = static_cast<Arc>(2 * segment);
    return network_of(end, map.is_open(drawn) ? drawn : drawn + 1) != 0;
}

bool RoadGraph::are_joined(const Snap& start, const Snap& goal) const {
    return network_of(End::start, start.arcs.front()) == network_of(End::goal, goal.arcs.front());
}

}  // namespace didban::routing
