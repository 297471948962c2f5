#include "places/describe.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "places/shape.hpp"
#include "places/text/words.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

constexpr double most_street_distance_m = 1000;
constexpr double most_landmark_distance_m = 150;
constexpr double most_house_distance_m = 40;
/// Streets whose lines come this close cross each other.
constexpr double crossing_gap_m = 12;

struct NearPlace {
    const Place* place = nullptr;
    double metres = 0;
};

/// Nearest first.
std::vector<NearPlace> places_around(const Indexes& indexes, Position point) {
    std::vector<NearPlace> found;
    for (const auto& index : indexes) {
        for (const Place* place : index->places_near(point, most_street_distance_m)) {
            if (const double metres = distance_to_m(*place, point); metres <= most_street_distance_m) {
                found.push_back({place, metres});
            }
        }
    }
    std::ranges::stable_sort(found, {}, &NearPlace::metres);
    return found;
}

bool is_drawn_street(const NearPlace& near) {
    return (near.place->kind == Kind::street || near.place->kind == Kind::square) && is_drawn(*near.place);
}

std::optional<Result> nearest_junction(const Place& street, const std::vector<NearPlace>& around,
                                       Position point) {
    const Key own_key = street_key(street.names.front());
    std::optional<Result> best;
    for (const NearPlace& other : around) {
        if (best && other.metres > *best->distance_m) {
            break;
        }
        if (!is_drawn_street(other) || street_key(other.place->names.front()) == own_key) {
            continue;
        }
        const std::optional<Meeting> meeting = find_meeting(street, *other.place, crossing_gap_m, point);
        if (meeting && (!best || flat_distance_m(point, meeting->position) < *best->distance_m)) {
            const std::string& name = other.place->names.front();
            best = Result{.name = fmt::format("{}، تقاطع {}", street.names.front(), name),
                          .kind = Kind::junction,
                          .position = meeting->position,
                          .radius_m = 30,
                          .street = street.names.front(),
                          .cross_street = name,
                          .distance_m = flat_distance_m(point, meeting->position)};
        }
    }
    return best;
}

void add_street(const Place& street, const std::vector<NearPlace>& around, Position point,
                std::vector<Result>& results) {
    constexpr double corner_m = 25;
    Result result{.name = street.names.front(),
                  .kind = Kind::street_part,
                  .position = nearest_point(street, point),
                  .street = street.names.front()};
    result.distance_m = flat_distance_m(point, result.position);
    result.radius_m = std::max(*result.distance_m, 20.0);
    const std::optional<Result> junction = nearest_junction(street, around, point);
    if (junction) {
        result.cross_street = junction->cross_street;
        result.name = junction->name;
        if (const double metres = flat_distance_m(junction->position, result.position); metres > corner_m) {
            result.name = fmt::format("{}، {} متری {} {}", result.street,
                                      persian_digits(std::to_string(10 * std::lround(metres / 10))),
                                      persian_side(junction->position, result.position), result.cross_street);
        }
    }
    results.push_back(std::move(result));
    if (junction) {
        results.push_back(*junction);
    }
}

std::vector<Result> houses_and_landmarks(const std::vector<NearPlace>& around, Position point) {
    std::vector<Result> results;
    for (const auto& [place, metres] : around) {
        for (const House& house : place->houses) {
            if (const double apart_m = flat_distance_m(point, house.position);
                apart_m <= most_house_distance_m) {
                results.push_back({.name = fmt::format("{}، پلاک {}", place->names.front(), house.number),
                                   .kind = Kind::address,
                                   .position = house.position,
                                   .radius_m = 20,
                                   .street = place->names.front(),
                                   .distance_m = apart_m});
            }
        }
        if (place->kind != Kind::street && metres <= most_landmark_distance_m) {
            const Position middle = middle_of(*place);
            results.push_back({.name = place->names.front(),
                               .kind = place->kind,
                               .position = middle,
                               .radius_m = std::max(reach_m(*place, middle), 20.0),
                               .code = place->code,
                               .distance_m = flat_distance_m(point, middle)});
        }
    }
    std::ranges::stable_sort(results, {}, &Result::distance_m);
    return results;
}

}  // namespace

std::vector<Result> describe_point(const Indexes& indexes, Position point, std::size_t limit) {
    const std::vector<NearPlace> around = places_around(indexes, point);
    std::vector<Result> results;
    if (const auto street = std::ranges::find_if(around, is_drawn_street); street != around.end()) {
        add_street(*street->place, around, point, results);
    }
    std::ranges::move(houses_and_landmarks(around, point), std::back_inserter(results));
    results.resize(std::min(results.size(), limit));
    return results;
}

std::string area_at(const Indexes& indexes, Position point) {
    std::vector<const Place*> areas;
    for (const auto& index : indexes) {
        std::ranges::copy(index->areas_at(point), std::back_inserter(areas));
    }
    // Areas are kept as circles, which overlap, so the one whose centre is nearest for its size is taken.
    std::ranges::stable_sort(areas, {}, [&](const Place* area) {
        return flat_distance_m(point, middle_of(*area)) / std::max(area->radius_m, 1U);
    });
    std::vector<std::string> names;
    for (const Kind kind : {Kind::neighbourhood, Kind::town}) {
        if (const auto area = std::ranges::find(areas, kind, &Place::kind); area != areas.end()) {
            names.push_back((*area)->names.front());
        }
    }
    return join(names, "، ");
}

}  // namespace didban::places
