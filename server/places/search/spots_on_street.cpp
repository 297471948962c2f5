// The part of SpotFinder for a street with nothing named after it.
#include <algorithm>

#include "geo/geodesy.hpp"
#include "places/search/spot_finder.hpp"

namespace didban::places {

// Handles «کریم‌خان، خیابان حسینی», where the street is entered from the place
// that was named before it.
bool SpotFinder::place_from_entrance() {
    if (earlier_.empty()) {
        return false;
    }
    const Reference* entrance = &earlier_.back();
    for (const Reference& other : earlier_) {
        if (other.meeting.gap_m + reference_gap_m < entrance->meeting.gap_m) {
            entrance = &other;
        }
    }
    const Position corner = entrance->meeting.position;
    const auto [far_end, near_end] = ends_from(corner);
    const Position middle = middle_of(street_);
    const std::string name = fmt::format("{}، {}", name_of(*entrance->mention), name_of(host_));
    const bool is_short = reach_m(street_, middle) <= short_street_m;
    if (host_.relation == Role::start) {
        add(fmt::format("{}، ابتدای {}", name_of(*entrance->mention), name_of(host_)), Kind::street_part,
            along(corner, far_end, 60), 200);
        spots_.back().is_at_an_end = true;
        return true;
    }
    if (host_.relation == Role::end) {
        add(fmt::format("{}، انتهای {}", name_of(*entrance->mention), name_of(host_)), Kind::street_part,
            along(far_end, corner, 60), offset_radius_m);
        spots_.back().is_at_an_end = true;
        add_corner(*entrance, 0.95);
    } else if (is_said_as_reference(host_) && entrance->meeting.gap_m <= reference_gap_m) {
        add(name, Kind::street_part, corner, offset_radius_m);
    } else if (is_short && !is_bare_pair(*entrance)) {
        const bool is_deep =
            flat_distance_m(corner, middle) > usual_depth_m && entrance->meeting.gap_m <= junction_gap_m;
        const Position position = is_deep ? along(corner, middle, usual_depth_m) : middle;
        add(name, Kind::street, position, reach_m(street_, position));
        return true;
    } else if (is_bare_pair(*entrance)) {
        add(fmt::format("{}، تقاطع {}", name_of(*entrance->mention), name_of(host_)), Kind::junction, corner,
            junction_radius_m);
    } else {
        // Nothing says how far along the street the address is, so the radius holds all of it.
        const bool runs_both_ways = flat_distance_m(corner, near_end) > short_street_m;
        Position position = runs_both_ways ? corner : along(corner, far_end, usual_depth_m);
        if (const std::optional<Position> side = said_side(corner)) {
            position = along(corner, *side, usual_depth_m);
        }
        add(name, Kind::street, position, reach_m(street_, position));
    }
    double share = 0.92;
    for (const double metres : {stretch_m, 2 * stretch_m, 3 * stretch_m}) {
        for (const Position end : {far_end, near_end}) {
            if (flat_distance_m(corner, end) > metres - 100) {
                add_stretch(*entrance, along(corner, end, metres + 50), share);
            }
        }
        share -= 0.08;
    }
    return true;
}

// Whether the address is just two names, as in «ولیعصر فاطمی», which means their junction.
bool SpotFinder::is_bare_pair(const Reference& entrance) const {
    const auto is_street = [](const Mention& mention) { return mention.place->kind == Kind::street; };
    return !address_.house && host_.end + 1U >= address_.words.size() && host_.type != Role::alley &&
           address_.words[host_.first].role != Role::number &&
           std::ranges::count_if(reading_.mentions, is_street) == 2 && is_street(*entrance.mention) &&
           entrance.meeting.gap_m <= junction_gap_m &&
           (host_.type == Role::name || !address_.words[host_.first - 1U].follows_break);
}

// Returns a point far to the north for «فلسطین شمالی», if the map calls the whole street «فلسطین».
std::optional<Position> SpotFinder::said_side(Position from) const {
    if (host_.end == address_.words.size() || address_.words[host_.end].follows_break) {
        return std::nullopt;
    }
    if (const Role role = address_.words[host_.end].role; is_direction(role)) {
        return compass_side(from, role);
    }
    return std::nullopt;
}

void SpotFinder::place_on_whole_street() {
    const Position middle = middle_of(street_);
    const auto area = std::ranges::find_if(reading_.mentions, [&](const Mention& mention) {
        return is_area(mention.place->kind) && mention.place->radius_m < reach_m(street_, middle);
    });
    if (area != reading_.mentions.end()) {
        add(fmt::format("{}، {}", name_of(*area), name_of(host_)), Kind::street_part,
            nearest_point(street_, middle_of(*area->place)), area->place->radius_m);
        return;
    }
    if (const std::optional<Position> side = said_side(middle)) {
        const Position position = along(middle, *side, reach_m(street_, middle) / 2);
        add(name_of(host_), Kind::street, position, reach_m(street_, position));
    } else {
        add_whole();
    }
    if (host_.relation == Role::start || host_.relation == Role::end) {
        // The map does not say which end of a street is its start.
        const auto [one_end, other_end] = ends_from(middle);
        for (const Position end : {one_end, other_end}) {
            add(fmt::format("یک سر {}", name_of(host_)), Kind::street_part, along(end, middle, 60),
                offset_radius_m, 0.95);
            spots_.back().is_at_an_end = true;
        }
    }
}

}  // namespace didban::places
