#include "routing/road_search.hpp"

#include <utility>

namespace didban::routing {

RoadSearch::RoadSearch(const RoadGraph& graph, Direction direction)
    : graph_(graph), is_forward_(direction == from_origins), labels_(graph.arcs()) {}

std::vector<Arc> RoadSearch::with_via_arcs(Arc real) const {
    std::vector<Arc> arcs;
    std::ranges::copy_if(graph_.leaving(graph_.map.tail(real)), std::back_inserter(arcs),
                         [&](Arc arc) { return graph_.map.real(arc) == real; });
    return arcs;
}

double RoadSearch::near_share(const Snap& point, Arc arc) const {
    const double along = point.along(graph_.map.real(arc));
    return is_forward_ ? along : 1 - along;
}

void RoadSearch::add_origin(const Snap& origin, double head_start_s) {
    for (const Arc real : origin.arcs) {
        const auto seed = static_cast<Arc>(seeds_.size()) | seed_bit;
        seeds_.push_back({origin, real, head_start_s});
        seeds_on_.emplace(real, seed);
        // A vehicle may arrive on a via arc, but how it came to its start is not known.
        for (const Arc arc : is_forward_ ? std::vector{real} : with_via_arcs(real)) {
            spread(arc,
                   static_cast<float>(head_start_s + (1 - near_share(origin, arc)) * graph_.seconds(arc)),
                   seed);
        }
    }
}

void RoadSearch::spread(Arc arc, float seconds, Arc via) {
    const std::uint32_t node = is_forward_ ? graph_.map.head(arc) : graph_.map.tail(arc);
    for (const Arc next : is_forward_ ? graph_.leaving(node) : graph_.entering(node)) {
        if (seconds >= labels_[next].seconds) {
            continue;
        }
        const std::optional<float> turn =
            is_forward_ ? graph_.turn_s(arc, next, node) : graph_.turn_s(next, arc, node);
        if (turn && seconds + *turn < labels_[next].seconds) {
            labels_[next] = {seconds + *turn, via};
            const auto second = static_cast<std::size_t>(std::min(seconds + *turn, last_second));
            frontier_.resize(std::max(frontier_.size(), second + 1));
            frontier_[second].emplace_back(seconds + *turn, next);
        }
    }
}

void RoadSearch::settle_second() {
    while (!frontier_[second_].empty()) {
        for (const auto& [seconds, arc] : std::exchange(frontier_[second_], {})) {
            if (seconds == labels_[arc].seconds) {
                spread(arc, seconds + graph_.seconds(arc), arc);
            }
        }
    }
    ++second_;
}

RoadSearch::Reach RoadSearch::reach(const Snap& point, double most_s) {
    Reach best;
    const auto consider = [&](const Reach& other) {
        if (other.seconds < best.seconds) {
            best = other;
        }
    };
    std::vector<Arc> arcs;
    for (const Arc real : point.arcs) {
        std::ranges::copy(is_forward_ ? with_via_arcs(real) : std::vector{real}, std::back_inserter(arcs));
        for (auto [entry, end] = seeds_on_.equal_range(real); entry != end; ++entry) {
            const Seed& seed = seeds_[entry->second & ~seed_bit];
            if (const double share = near_share(point, real) - near_share(seed.origin, real); share >= 0) {
                consider({seed.head_start_s + share * graph_.seconds(real), real, entry->second});
            }
        }
    }
    for (;; settle_second()) {
        for (const Arc arc : arcs) {
            consider({labels_[arc].seconds + near_share(point, arc) * graph_.seconds(arc), arc, arc});
        }
        if (second_ == frontier_.size() || static_cast<double>(second_) >= std::min(best.seconds, most_s)) {
            return best;
        }
    }
}

std::optional<double> RoadSearch::seconds(const Snap& point, double most_s) {
    const Reach found = reach(point, most_s);
    return found.seconds < most_s ? std::optional(found.seconds) : std::nullopt;
}

std::optional<Way> RoadSearch::way(const Snap& point) {
    const Reach found = reach(point, unreached);
    if (found.seconds >= unreached) {
        return std::nullopt;
    }
    const RoadMap& map = graph_.map;
    Way way{found.seconds, (near_share(point, found.arc) - 1) * graph_.metres(found.arc), {point.position}};
    Arc arc = found.via;
    for (; (arc & seed_bit) == 0; arc = labels_[arc].via) {
        way.metres += graph_.metres(arc);
        way.line.push_back(map.nodes[is_forward_ ? map.tail(arc) : map.head(arc)]);
    }
    const Seed& seed = seeds_[arc & ~seed_bit];
    way.metres += (1 - near_share(seed.origin, seed.arc)) * graph_.metres(seed.arc);
    way.line.push_back(seed.origin.position);
    if (is_forward_) {
        std::ranges::reverse(way.line);
    }
    return way;
}

}  // namespace didban::routing
