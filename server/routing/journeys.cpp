#include "routing/journeys.hpp"

#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

constexpr double cut_off_s = 1e6;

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
        search_.emplace(*roads, direction).add_origin(*snap_);
    }
}

std::optional<Snap> Journeys::snap_of(const Traveller& unit) const {
    return snap_ && drives(unit)
               ? roads_->snap(unit.position, is_outward_ ? End::goal : End::start, {.heading = unit.heading})
               : std::nullopt;
}

bool Journeys::is_joined(const std::optional<Snap>& other) const {
    return other && (is_outward_ ? roads_->are_joined(*snap_, *other) : roads_->are_joined(*other, *snap_));
}

double Journeys::off_road_s(const Snap& other) const {
    return (snap_->gap_m + other.gap_m) / straight_m_per_s(Mobility::ground, rules_);
}

double Journeys::least_seconds(const Traveller& unit) const {
    if (!unit.has_position) {
        return 2 * cut_off_s;
    }
    const double speed = snap_ && drives(unit) ? fastest_m_per_s_ : straight_m_per_s(unit.mobility, rules_);
    return unit.turnout_s + 0.99 * rough_distance_m(unit.position, end_) / speed;
}

double Journeys::rank_seconds(const Traveller& unit, double most_s) {
    if (!unit.has_position) {
        return least_seconds(unit);
    }
    const std::optional<Snap> start = snap_of(unit);
    if (const auto driving =
            is_joined(start) ? search_->seconds(*start, most_s - unit.turnout_s) : std::nullopt) {
        return unit.turnout_s + *driving + off_road_s(*start);
    }
    return unit.turnout_s + (start ? cut_off_s : 0) +
           distance_m(unit.position, end_) / straight_m_per_s(unit.mobility, rules_);
}

Journey Journeys::journey(const Traveller& unit) {
    const std::optional<Snap> start = snap_of(unit);
    const auto [first, last] = is_outward_ ? std::pair(end_, unit.position) : std::pair(unit.position, end_);
    if (auto way = is_joined(start) ? search_->way(*start) : std::nullopt) {
        way->line.insert(way->line.begin(), first);
        way->line.push_back(last);
        return {unit.turnout_s + way->seconds + off_road_s(*start), way->metres + snap_->gap_m + start->gap_m,
                true, false, std::move(way->line)};
    }
    const double metres = distance_m(first, last);
    return {unit.turnout_s + metres / straight_m_per_s(unit.mobility, rules_),
            metres,
            false,
            snap_ && drives(unit),
            {first, last}};
}

}  // namespace didban::routing
