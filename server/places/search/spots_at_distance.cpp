// The part of SpotFinder for distances that the address states.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "codes/persian.hpp"
#include "geo/geodesy.hpp"
#include "places/search/spot_finder.hpp"

namespace didban::places {
namespace {

/// A point may always be this far from where the words aim.
constexpr double least_miss_allowed_m = 20;

/// Returns the point of the street that is so far from `from`, and roughly towards `side`. There is none if
/// the street does not run that way, or ends too soon.
std::optional<Position> point_at_distance(const Place& street, Position from, Position side, double metres) {
    const double bearing = std::atan2(
        (side.lon.degrees() - from.lon.degrees()) * std::cos(from.lat.degrees() * std::numbers::pi / 180),
        side.lat.degrees() - from.lat.degrees());
    std::optional<Position> best;
    double least_miss_m = std::max(least_miss_allowed_m, 0.2 * metres);
    for (int degrees = -60; degrees <= 60; degrees += 5) {
        const double angle = bearing + degrees * std::numbers::pi / 180;
        const Position aim = shifted(from, metres * std::sin(angle), metres * std::cos(angle));
        const Position point = nearest_point(street, aim);
        if (const double miss_m = flat_distance_m(aim, point); miss_m < least_miss_m) {
            least_miss_m = miss_m;
            best = point;
        }
    }
    return best;
}

}  // namespace

std::string SpotFinder::about_metres(double metres) {
    return fmt::format("حدود {} متری", persian_digits(std::to_string(std::lround(metres))));
}

// Returns the distance that is measured from the place, as in «صد متر بعد از حافظ».
const StatedDistance* SpotFinder::distance_from(const Mention& mention) const {
    const StatedDistance* found = nullptr;
    for (const StatedDistance& distance : address_.distances) {
        if (distance.end <= mention.first &&
            std::none_of(address_.words.begin() + static_cast<std::ptrdiff_t>(distance.end),
                         address_.words.begin() + mention.first,
                         [](const Word& word) { return word.role == Role::name; })) {
            found = &distance;
        }
    }
    return found;
}

// A distance that did not move the point widens the radius, unless a later name gave the place anyway.
void SpotFinder::cover_other_distances(Spot& spot) const {
    for (const StatedDistance& distance : address_.distances) {
        // In «۵۰۰ متر بعد از تقاطع حافظ و طالقانی» the distance is measured from both names.
        const bool is_from_junction =
            spot.kind == Kind::junction &&
            (last_used_->relation == Role::conjunction || distance.end <= reading_.mentions.front().first);
        const bool is_on_the_way =
            distance.end <= last_used_->first && distance_from(*last_used_) != &distance && !is_from_junction;
        const bool is_on_host = spot.kind == Kind::street && distance.first >= host_.end;
        if (&distance == used_distance_ || is_on_the_way || is_on_host) {
            continue;
        }
        spot.radius_m += distance.metres + distance.error_m;
        if (spot.kind == Kind::junction) {
            spot.kind = Kind::street_part;
        }
    }
}

// Handles «۵۰۰ متر بالاتر از میدان ولیعصر», which names no street to follow.
bool SpotFinder::place_away_from_host() {
    const StatedDistance* distance = distance_from(host_);
    if (distance == nullptr) {
        return false;
    }
    const Position middle = middle_of(street_);
    std::optional<Position> side = compass_side(middle, distance->direction);
    if (!side) {
        side = compass_side(middle, host_.relation);
    }
    if (!side) {
        return false;
    }
    used_distance_ = distance;
    // The caller's street may run at a slant.
    add(fmt::format("{} {} {}", about_metres(distance->metres), persian_side(middle, *side), name_of(host_)),
        Kind::street_part, moved_towards(middle, *side, distance->metres),
        junction_radius_m + reach_m(street_, middle) + distance->error_m + distance->metres / 2);
    return true;
}

void SpotFinder::place_at_distance(const Reference& reference, const StatedDistance& distance) {
    used_distance_ = &distance;
    const Position corner = reference.meeting.position;
    const double radius_m =
        junction_radius_m + distance.error_m + reference.meeting.gap_m + reference.mention->place->radius_m;
    const auto add_towards = [&](Position side, double share) {
        const std::optional<Position> point = point_at_distance(street_, corner, side, distance.metres);
        if (point) {
            add(name_with(fmt::format("{} {}", about_metres(distance.metres), persian_side(corner, *point)),
                          reference),
                Kind::street_part, *point, radius_m, share);
        }
        return point.has_value();
    };
    std::optional<Position> side = compass_side(corner, distance.direction);
    if (!side) {
        side = side_of(reference);
    }
    if (side && add_towards(*side, 1)) {
        return;
    }
    add(name_with(about_metres(distance.metres), reference), Kind::street_part, corner,
        radius_m + distance.metres);
    const auto [one_end, other_end] = ends_from(corner);
    add_towards(one_end, 0.8);
    add_towards(other_end, 0.8);
}

}  // namespace didban::places
