#include "routing/journeys.hpp"

#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

constexpr double cut_off_s = 1e6;
constexpr double at_station_m = 100;
/// A place on a blocked road is moved to an open one if that is no more than this much further from it.
constexpr double open_road_preference_m = 30;

bool drives(const Traveller& unit) {
    return unit.mobility != Mobility::air && unit.mobility != Mobility::water;
}

}  // namespace

double straight_m_per_s(Mobility mobility, const TravelRules& rules) {
    if (mobility == Mobility::air) {
        return rules.aircraft_kmh / 3.6;
    }
    if (mobility == Mobility::water) {
        return rules.boat_kmh / 3.6;
    }
    return rules.straight_kmh / 3.6;
}

double fixed_seconds(const Traveller& unit, const TravelRules& rules) {
    if (!drives(unit)) {
        return 0;
    }
    if (unit.is_under_way) {
        return rules.fixed_s / 2;
    }
    double nearest_m = at_station_m;
    double delay_s = 0;
    for (const StationDelay& station : rules.station_delays) {
        // Comparing the latitudes first spares nearly all the distances.
        if (std::abs(station.place.lat.degrees() - unit.position.lat.degrees()) > 0.001) {
            continue;
        }
        if (const double metres = rough_distance_m(station.place, unit.position); metres < nearest_m) {
            nearest_m = metres;
            delay_s = station.seconds;
        }
    }
    return std::max(0.0, rules.fixed_s + delay_s);
}

Journeys::Journeys(const RoadGraph* roads, const TravelRules& rules, Position end, std::optional<Snap> snap,
                   RoadSearch::Direction direction)
    : roads_(roads),
      rules_(rules),
      end_(end),
      snap_(std::move(snap)),
      is_outward_(direction == RoadSearch::from_origins),
      fastest_m_per_s_(std::max(std::ranges::max(rules.road_kmh), rules.straight_kmh) / 3.6) {
    if (snap_) {
        snap_->gap_m = rough_distance_m(end, snap_->position);
    }
}

bool Journeys::uses_roads(const Traveller& unit) const {
    return snap_ && drives(unit);
}

Journeys::SizeSearch& Journeys::search_for(const Traveller& unit) {
    const Obstacles obstacles{rules_.closed.get(), roads_->size_class(unit.size)};
    if (const auto known = searches_.find(obstacles.size); known != searches_.end()) {
        return known->second;
    }
    Snap origin = *snap_;
    const std::optional<Span> blocked = obstacles.on(roads_->map, origin.arcs.front() / 2);
    if (blocked && blocked->contains(origin.fraction)) {
        const std::optional<Snap> open =
            roads_->snap(end_, is_outward_ ? End::start : End::goal, {.obstacles = obstacles});
        if (open && open->gap_m <= origin.gap_m + open_road_preference_m) {
            origin = *open;
        }
    }
    RoadSearch search(*roads_, is_outward_ ? RoadSearch::from_origins : RoadSearch::towards_origins,
                      rules_.road_kmh, obstacles);
    search.add_origin(origin);
    return searches_.emplace(obstacles.size, SizeSearch{obstacles, origin, std::move(search)}).first->second;
}

std::optional<Snap> Journeys::snap_of(const Traveller& unit, const Obstacles& obstacles) const {
    return roads_->snap(unit.position, is_outward_ ? End::goal : End::start,
                        {.heading = unit.heading, .obstacles = obstacles});
}

// If an obstacle shuts the other end in, the shared search would read the whole map before it gave up. So
// when it takes much longer than expected, a second search from the other end takes turns with it, and finds
// that out.
std::optional<double> Journeys::road_seconds(SizeSearch& shared, const Snap& other, double most_s) const {
    if (!(is_outward_ ? roads_->are_joined(shared.origin, other)
                      : roads_->are_joined(other, shared.origin))) {
        return std::nullopt;
    }
    std::optional<RoadSearch> from_other;
    double limit_s =
        240 + 1.5 * rough_distance_m(end_, other.position) / straight_m_per_s(Mobility::ground, rules_);
    limit_s = std::max(limit_s, shared.search.searched_s() + 240);
    for (;; limit_s *= 2) {
        const std::optional<double> found = shared.search.seconds(other, std::min(limit_s, most_s));
        if (found || limit_s >= most_s || shared.search.is_exhausted()) {
            return found ? found : shared.search.seconds(other, most_s);
        }
        if (!from_other) {
            from_other.emplace(*roads_, is_outward_ ? RoadSearch::towards_origins : RoadSearch::from_origins,
                               rules_.road_kmh, shared.obstacles);
            from_other->forbid_walking();
            from_other->add_origin(other);
        }
        if (from_other->seconds(shared.origin, limit_s)) {
            return shared.search.seconds(other, most_s);
        }
        if (from_other->is_exhausted()) {
            return shared.search.seconds(other, std::min(most_s, limit_s + RoadSearch::longest_walk_s));
        }
    }
}

double Journeys::off_road_s(const Snap& origin, const Snap& other) const {
    return (origin.gap_m + other.gap_m) / straight_m_per_s(Mobility::ground, rules_);
}

double Journeys::straight_seconds(const Traveller& unit) const {
    return distance_m(unit.position, end_) / straight_m_per_s(unit.mobility, rules_);
}

double Journeys::least_seconds(const Traveller& unit) const {
    if (!unit.has_position) {
        return 2 * cut_off_s;
    }
    const double speed = uses_roads(unit) ? fastest_m_per_s_ : straight_m_per_s(unit.mobility, rules_);
    return unit.turnout_s + fixed_seconds(unit, rules_) +
           0.99 * rough_distance_m(unit.position, end_) / speed;
}

double Journeys::rank_seconds(const Traveller& unit, double most_s) {
    if (!unit.has_position) {
        return least_seconds(unit);
    }
    const double before_driving_s = unit.turnout_s + fixed_seconds(unit, rules_);
    if (!uses_roads(unit)) {
        return before_driving_s + straight_seconds(unit);
    }
    SizeSearch& shared = search_for(unit);
    const std::optional<Snap> other = snap_of(unit, shared.obstacles);
    if (const auto driving = other ? road_seconds(shared, *other, most_s - before_driving_s) : std::nullopt) {
        return before_driving_s + *driving + off_road_s(shared.origin, *other);
    }
    const bool is_on_map = other || snap_of(unit, {});
    return before_driving_s + (is_on_map ? cut_off_s : 0) + straight_seconds(unit);
}

Journey Journeys::journey(const Traveller& unit) {
    const auto [first, last] = is_outward_ ? std::pair(end_, unit.position) : std::pair(unit.position, end_);
    Journey journey{
        .metres = distance_m(first, last), .lacks_route = uses_roads(unit), .line = {first, last}};
    double driving_s = straight_seconds(unit);
    if (uses_roads(unit)) {
        SizeSearch& shared = search_for(unit);
        const std::optional<Snap> other = snap_of(unit, shared.obstacles);
        if (other && road_seconds(shared, *other, cut_off_s)) {
            const Way way = shared.search.way(*other).value();
            driving_s = way.seconds + off_road_s(shared.origin, *other);
            journey.metres = way.metres + shared.origin.gap_m + other->gap_m;
            journey.by_road = true;
            journey.lacks_route = false;
            journey.line.insert(journey.line.begin() + 1, way.line.begin(), way.line.end());
            journey.blocked_m = way.blocked_m;
            journey.metres_by_class = way.metres_by_class;
        }
    }
    journey.driving_s = driving_s;
    const double travel_s = fixed_seconds(unit, rules_) + driving_s;
    journey.seconds = unit.turnout_s + travel_s;
    journey.p90_seconds = rules_.p90_s(unit.turnout_s, travel_s);
    return journey;
}

Journey journey_to(Position place, const Traveller& unit, const RoadGraph* roads, const TravelRules& rules,
                   SnapHint hint) {
    std::optional<Snap> goal;
    if (roads != nullptr) {
        goal = roads->snap(place, End::goal, hint);
    }
    return Journeys(roads, rules, place, goal).journey(unit);
}

}  // namespace didban::routing
