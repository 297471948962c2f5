#include "routing/road_search.hpp"

#include <utility>

namespace didban::routing {

RoadSearch::RoadSearch(const RoadGraph& graph, Direction direction, const RoadSpeeds& speeds,
                       Obstacles obstacles)
    : graph_(graph), is_forward_(direction == from_origins), obstacles_(obstacles) {
    std::ranges::transform(speeds, seconds_a_metre_.begin(), [](double kmh) { return 3.6 / kmh; });
}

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

double RoadSearch::blocked_m(Stretch stretch) const {
    const Arc real = graph_.map.real(stretch.arc);
    std::optional<Span> span = obstacles_.on(graph_.map, real / 2);
    if (!span) {
        return 0;
    }
    if (const bool is_as_drawn = (real % 2 == 0) == is_forward_; !is_as_drawn) {
        span = Span{1 - span->to, 1 - span->from};
    }
    const double share = std::min(stretch.to, span->to) - std::max(stretch.from, span->from);
    // Two nodes may lie at the same place, and the segment between them must still block the road.
    return std::max(0.0, share) * std::max(0.01F, graph_.metres(real));
}

double RoadSearch::seconds_over(Stretch stretch, double blocked_metres) const {
    const double metres = (stretch.to - stretch.from) * graph_.metres(stretch.arc);
    return (metres - blocked_metres) * seconds_a_metre_[graph_.map.segment(stretch.arc).road_class] +
           blocked_metres * 3.6 / walking_kmh;
}

RoadSearch::Stretch RoadSearch::stretch_of(Arc via) const {
    if ((via & seed_bit) == 0) {
        return {via};
    }
    const Seed& seed = seeds_[via & ~seed_bit];
    return {seed.arc, near_share(seed.origin, seed.arc)};
}

bool RoadSearch::is_inside_obstacle(const Snap& point) const {
    const std::optional<Span> span = obstacles_.on(graph_.map, point.arcs.front() / 2);
    return span && span->contains(point.fraction);
}

void RoadSearch::add_origin(const Snap& origin, double head_start_s) {
    for (const Arc real : origin.arcs) {
        const auto seed = static_cast<Arc>(seeds_.size()) | seed_bit;
        seeds_.push_back({origin, real, head_start_s});
        seeds_on_.emplace(real, seed);
        // A vehicle may arrive on a via arc, but how it came to its start is not known.
        for (const Arc arc : is_forward_ ? std::vector{real} : with_via_arcs(real)) {
            pass({arc, near_share(origin, arc)}, static_cast<float>(head_start_s), seed);
        }
    }
}

void RoadSearch::pass(Stretch stretch, float seconds, Arc via) {
    const double blocked = blocked_m(stretch);
    const auto at_end = static_cast<float>(seconds + seconds_over(stretch, blocked));
    if (blocked == 0) {
        spread(stretch.arc, at_end, via);
        return;
    }
    if (!may_walk_ || at_end > longest_walk_s) {
        return;
    }
    bool is_on_foot = false;
    if ((via & seed_bit) != 0) {
        is_on_foot = is_inside_obstacle(seeds_[via & ~seed_bit].origin);
    } else {
        const Arc before = labels_[via].via;
        is_on_foot = blocked_m(stretch_of(before)) > 0 ||
                     ((before & seed_bit) != 0 && is_inside_obstacle(seeds_[before & ~seed_bit].origin));
    }
    if (is_on_foot) {
        spread(stretch.arc, at_end, via);
    } else {
        stopped_at_.push_back({at_end, stretch.arc, via});
    }
}

void RoadSearch::spread(Arc arc, float seconds, Arc via) {
    const std::uint32_t node = is_forward_ ? graph_.map.head(arc) : graph_.map.tail(arc);
    for (const Arc next : is_forward_ ? graph_.leaving(node) : graph_.entering(node)) {
        // Working out the turn costs more than this test, which rules out about half of the arcs.
        Label& label = labels_[next];
        if (seconds >= label.seconds) {
            continue;
        }
        const std::optional<float> turn =
            is_forward_ ? graph_.turn_s(arc, next, node) : graph_.turn_s(next, arc, node);
        if (turn && seconds + *turn < label.seconds) {
            label = {seconds + *turn, via};
            const auto second = static_cast<std::size_t>(std::min(label.seconds, last_second));
            if (second >= frontier_.size()) {
                frontier_.resize(second + 1);
            }
            std::vector<std::pair<float, Arc>>& bucket = frontier_[second];
            if (bucket.empty()) {
                bucket.reserve(usual_bucket_size);
            }
            bucket.emplace_back(label.seconds, next);
        }
    }
}

// Nearly all the time of a search is spent here, so the calls are inlined.
[[gnu::flatten]] void RoadSearch::settle_second() {
    // The bucket grows while it is read, so it is read by index.
    for (std::size_t index = 0; index < frontier_[second_].size(); ++index) {
        const auto [seconds, arc] = frontier_[second_][index];
        if (seconds != labels_[arc].seconds) {
            continue;
        }
        const std::uint32_t segment = graph_.map.real(arc) / 2;
        if (obstacles_.on(graph_.map, segment)) {
            pass({arc}, seconds, arc);
        } else {
            const double pace = seconds_a_metre_[graph_.map.segments[segment].road_class];
            spread(arc, static_cast<float>(seconds + graph_.metres(arc) * pace), arc);
        }
    }
    frontier_[second_] = std::vector<std::pair<float, Arc>>();
    ++second_;
}

bool RoadSearch::leave_dead_end() {
    if (stopped_at_.empty() || second_ > dead_end_s + static_cast<std::size_t>(RoadGraph::u_turn_s)) {
        return false;
    }
    for (const Reach& obstacle : std::exchange(stopped_at_, {})) {
        spread(obstacle.arc, static_cast<float>(obstacle.seconds), obstacle.via);
    }
    second_ = 0;
    return true;
}

RoadSearch::Reach RoadSearch::reach(const Snap& point, double most_s) {
    Reach best;
    std::vector<Reach> last_stretches;
    for (const Arc real : point.arcs) {
        const double share = near_share(point, real);
        if (blocked_m({real, 0, share}) == 0) {
            for (const Arc arc : is_forward_ ? with_via_arcs(real) : std::vector{real}) {
                last_stretches.push_back({seconds_over({arc, 0, share}, 0), arc, arc});
            }
        }
        for (auto [entry, end] = seeds_on_.equal_range(real); entry != end; ++entry) {
            const Seed& seed = seeds_[entry->second & ~seed_bit];
            const Stretch direct{real, near_share(seed.origin, real), share};
            const double blocked = blocked_m(direct);
            const double seconds = seed.head_start_s + seconds_over(direct, blocked);
            const bool is_passable = blocked == 0 || (may_walk_ && is_inside_obstacle(seed.origin));
            if (direct.from <= direct.to && is_passable && seconds < best.seconds) {
                best = {seconds, real, entry->second};
            }
        }
    }
    while (true) {
        for (const Reach& last : last_stretches) {
            if (const double seconds = labels_[last.arc].seconds + last.seconds; seconds < best.seconds) {
                best = {seconds, last.arc, last.via};
            }
        }
        if (static_cast<double>(second_) >= std::min(best.seconds, most_s)) {
            return best;
        }
        if (!is_exhausted()) {
            settle_second();
        } else if (best.seconds < unreached || !leave_dead_end()) {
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
    Way way{.seconds = found.seconds, .line = {point.position}};
    Arc via = found.via;
    Stretch stretch = stretch_of(via);
    stretch.to = near_share(point, found.arc);
    while (true) {
        const double metres = (stretch.to - stretch.from) * graph_.metres(stretch.arc);
        way.metres += metres;
        way.metres_by_class[map.segment(stretch.arc).road_class] += metres;
        way.blocked_m += blocked_m(stretch);
        if ((via & seed_bit) != 0) {
            break;
        }
        way.line.push_back(map.nodes[is_forward_ ? map.tail(via) : map.head(via)]);
        via = labels_[via].via;
        stretch = stretch_of(via);
    }
    way.line.push_back(seeds_[via & ~seed_bit].origin.position);
    if (is_forward_) {
        std::ranges::reverse(way.line);
    }
    return way;
}

std::vector<std::uint32_t> RoadSearch::segments_within(double most_s) {
    while (!is_exhausted() && static_cast<double>(second_) < most_s) {
        settle_second();
    }
    std::vector<std::uint32_t> segments;
    segments.reserve(seeds_.size());
    for (const Seed& seed : seeds_) {
        segments.push_back(seed.arc / 2);
    }
    labels_.for_each([&](Arc arc, const Label& label) {
        if (label.seconds < most_s) {
            segments.push_back(graph_.map.real(arc) / 2);
        }
    });
    std::ranges::sort(segments);
    segments.erase(std::unique(segments.begin(), segments.end()), segments.end());
    return segments;
}

}  // namespace didban::routing
