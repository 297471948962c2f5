// The part of SpotFinder for places that are named after the street.
#include <algorithm>

#include "geo/geodesy.hpp"
#include "places/search/spot_finder.hpp"

namespace didban::places {
namespace {

std::string_view persian_relation(Role relation) {
    switch (relation) {
        case Role::before: return "نرسیده به";
        case Role::after: return "بعد از";
        case Role::above: return "بالاتر از";
        case Role::below: return "پایین‌تر از";
        case Role::towards: return "به سمت";
        default: return "نزدیک";
    }
}

}  // namespace

bool SpotFinder::place_between() {
    for (std::size_t second = 1; second < later_.size(); ++second) {
        const Reference& one = later_[second - 1];
        const Reference& other = later_[second];
        const bool has_corner = std::ranges::any_of(later_, [](const Reference& reference) {
            return reference.relation == Role::at && reference.mention->fit > 0.8;
        });
        if (one.relation != Role::between || has_corner) {
            continue;
        }
        const Position from = one.meeting.position;
        const Position to = other.meeting.position;
        const std::string name = fmt::format("{} و {}", name_with("بین", one), name_of(*other.mention));
        const double half_m = flat_distance_m(from, to) / 2;
        add(name, Kind::street_part, nearest_point(street_, between(from, to, 0.5)),
            half_m + junction_radius_m);
        if (half_m > short_street_m) {
            add_stretch(one, nearest_point(street_, between(from, to, 0.2)), 0.9);
            add_stretch(other, nearest_point(street_, between(from, to, 0.8)), 0.9);
        }
        return true;
    }
    return false;
}

// Returns the reference that says most exactly where the address is.
const SpotFinder::Reference* SpotFinder::best_reference() const {
    const Reference* best = nullptr;
    double best_worth = 0;
    for (const Reference& reference : later_) {
        double worth = reference.mention->fit / (1 + reference.meeting.gap_m / 200);
        if (reference.relation == Role::at) {
            worth *= 1.2;
        } else if (reference.relation == Role::towards) {
            worth *= 0.5;
        }
        // Of two that are about as good, the later is the more particular.
        if (worth > 0.9 * best_worth) {
            best = &reference;
            best_worth = worth;
        }
    }
    return best;
}

bool SpotFinder::place_at_reference() {
    const Reference* reference = best_reference();
    if (reference == nullptr) {
        return false;
    }
    const Role relation = reference->relation;
    last_used_ = reference->mention;
    const StatedDistance* distance = distance_from(*reference->mention);
    // «۲۰۰ متر به سمت حافظ» is not measured from حافظ.
    if (distance != nullptr && relation != Role::towards) {
        place_at_distance(*reference, *distance);
    } else if (relation >= Role::between && relation <= Role::towards) {
        place_past(*reference);
    } else {
        add_corner(*reference, 1);
    }
    for (const Reference& other : later_) {
        if (&other != reference && distance_from(*other.mention) == nullptr) {
            add_corner(other, 0.9);
        }
    }
    return true;
}

void SpotFinder::add_corner(const Reference& reference, double share) {
    const Place& other = *reference.mention->place;
    const Meeting& meeting = reference.meeting;
    const Role type = reference.mention->type;
    if (other.kind == Kind::street && meeting.gap_m <= junction_gap_m && type != Role::landmark) {
        add(name_with("تقاطع", reference), Kind::junction, meeting.position, junction_radius_m, share);
    } else {
        const double size_m = other.kind == Kind::street ? offset_radius_m : other.radius_m;
        add(name_with("نزدیک", reference), Kind::street_part, meeting.position,
            100 + std::max(meeting.gap_m, size_m), share);
    }
}

void SpotFinder::add_stretch(const Reference& reference, Position position, double share) {
    const long metres = 50 * std::lround(flat_distance_m(reference.meeting.position, position) / 50);
    if (metres > 0) {
        const std::string where = fmt::format("{} {}", about_metres(static_cast<double>(metres)),
                                              persian_side(reference.meeting.position, position));
        add(name_with(where, reference), Kind::street_part, position, offset_radius_m, share);
    }
}

// Returns a point on the side of the reference that the words mean, if they tell the side.
std::optional<Position> SpotFinder::side_of(const Reference& reference) const {
    const Position corner = reference.meeting.position;
    if (reference.relation == Role::above || reference.relation == Role::below) {
        return compass_side(corner, reference.relation);
    }
    // "Before" and "after" are as seen by someone who comes from the place that was named earlier.
    std::optional<Position> origin;
    for (const std::vector<Reference>* references : {&earlier_, &later_}) {
        for (const Reference& other : *references) {
            if (other.mention->first < reference.mention->first &&
                flat_distance_m(other.meeting.position, corner) > junction_gap_m) {
                origin = other.meeting.position;
            }
        }
    }
    if (!origin || reference.relation == Role::between) {
        return std::nullopt;
    }
    return moved_towards(corner, *origin, reference.relation == Role::after ? -1000 : 1000);
}

void SpotFinder::place_past(const Reference& reference) {
    const Position corner = reference.meeting.position;
    const std::string name = name_with(persian_relation(reference.relation), reference);
    if (const std::optional<Position> side = side_of(reference)) {
        add(name, Kind::street_part, along(corner, *side, usual_offset_m), offset_radius_m);
        add_stretch(reference, along(corner, *side, usual_offset_m + stretch_m), 0.8);
    } else {
        add(name, Kind::street_part, corner, offset_radius_m);
        const auto [one_end, other_end] = ends_from(corner);
        add_stretch(reference, along(corner, one_end, stretch_m), 0.8);
        add_stretch(reference, along(corner, other_end, stretch_m), 0.8);
    }
}

}  // namespace didban::places
