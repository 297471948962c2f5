#include <algorithm>
#include <cmath>

#include "geo/geodesy.hpp"
#include "places/search/spot_finder.hpp"

namespace didban::places {
namespace {

/// A corrected word that fits badly may help to choose a street, but not a place on it.
bool is_doubtful(const Mention& mention) {
    return mention.fit < (mention.spelling == Spelling::typo    ? 0.6
                          : mention.spelling == Spelling::exact ? 0.2
                                                                : 0.4);
}

}  // namespace

std::vector<Spot> SpotFinder::find() {
    if (street_.kind == Kind::street) {
        collect_references();
        if (!place_between() && !place_at_reference() && !place_from_entrance()) {
            place_on_whole_street();
        }
    } else if (!place_away_from_host()) {
        add_whole();
    }
    const std::vector<const Mention*> apart = mentions_apart();
    for (Spot& spot : spots_) {
        spot.share *= coherence();
        spot.apart = apart;
        cover_other_distances(spot);
    }
    return std::move(spots_);
}

std::optional<Position> SpotFinder::compass_side(Position from, Role role) {
    switch (role) {
        case Role::above:
        case Role::north: return shifted(from, 0, 1000);
        case Role::below:
        case Role::south: return shifted(from, 0, -1000);
        case Role::east: return shifted(from, 1000, 0);
        case Role::west: return shifted(from, -1000, 0);
        default: return std::nullopt;
    }
}

// In «حافظ نبش ولیعصر» the two streets must meet. If they do not, only one of them is explained.
std::vector<const Mention*> SpotFinder::mentions_apart() const {
    std::vector<const Mention*> apart;
    for (const Mention& mention : reading_.mentions) {
        const bool is_tied = (mention.first > host_.first && is_said_as_reference(mention)) ||
                             (&mention + 1 == &host_ && is_said_as_reference(host_));
        const double most_gap_m = reference_gap_m + street_.radius_m + mention.place->radius_m;
        if (is_tied && mention.relation != Role::towards && !is_area(mention.place->kind) &&
            !find_meeting(street_, *mention.place, most_gap_m)) {
            apart.push_back(&mention);
        }
    }
    return apart;
}

void SpotFinder::collect_references() {
    for (const Mention& mention : reading_.mentions) {
        if (mention.place == &street_ || is_area(mention.place->kind) || is_doubtful(mention)) {
            continue;
        }
        const double most_gap_m = mention.first < host_.first ? 1500 : reference_gap_m;
        if (const auto meeting = find_meeting(street_, *mention.place, most_gap_m + mention.place->radius_m,
                                              reading_.centre)) {
            (mention.first < host_.first ? earlier_ : later_)
                .push_back({&mention, mention.relation, *meeting});
        }
    }
}

// Returns less than 1 when the host is far from the places that were named around it.
double SpotFinder::coherence() const {
    double least_gap_m = INFINITY;
    for (const Reference& reference : earlier_) {
        least_gap_m = std::min(least_gap_m, reference.meeting.gap_m - reference.mention->place->radius_m);
    }
    if (earlier_.empty()) {
        return 1;
    }
    const double share = 0.75 + 0.25 / (1 + std::max(least_gap_m, 0.0) / 400);
    return is_said_as_reference(host_) && least_gap_m > reference_gap_m ? 0.9 * share : share;
}

void SpotFinder::add(std::string name, Kind kind, Position position, double radius_m, double share) {
    spots_.push_back({std::move(name), kind, position, std::max(radius_m, least_radius_m), &host_, share});
}

void SpotFinder::add_whole() {
    const Position middle = middle_of(street_);
    double radius_m = reach_m(street_, middle);
    // «بالاتر از میدان ولیعصر» is outside the square.
    if (host_.relation >= Role::before && host_.relation <= Role::below) {
        radius_m += usual_offset_m + offset_radius_m;
    }
    add(name_of(host_), street_.kind, middle, radius_m);
}

std::string SpotFinder::name_with(std::string_view relation, const Reference& reference) const {
    return fmt::format("{}، {} {}", name_of(host_), relation, name_of(*reference.mention));
}

Position SpotFinder::along(Position from, Position to, double metres) const {
    return nearest_point(street_, moved_towards(from, to, metres));
}

// Returns the far end of the street on each side of a point. The longer side is first.
std::pair<Position, Position> SpotFinder::ends_from(Position point) const {
    const Position far_end = farthest_point(street_, point);
    return {far_end, farthest_point(street_, far_end)};
}

std::vector<Spot> find_spots(const Reading& reading, const Address& address) {
    return SpotFinder(reading, address).find();
}

}  // namespace didban::places
