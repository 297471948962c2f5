#include "places/search/spots.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codes/persian.hpp"
#include "geo/geodesy.hpp"
#include "places/search/host.hpp"
#include "places/shape.hpp"

namespace didban::places {
namespace {

/// Streets that come this close meet. Lines are drawn along the middle of wide roads, and stop at squares.
constexpr double junction_gap_m = 60;
constexpr double junction_radius_m = 60;
constexpr double least_radius_m = 20;
/// How far from a junction «بعد از» and its like usually put an address, and how far they may.
constexpr double usual_offset_m = 90;
constexpr double offset_radius_m = 250;
/// How far into a long street an address usually is, when it is named after the street that leads to it.
constexpr double usual_depth_m = 190;
/// The middle of a street is a good enough guess when it reaches no farther than this.
constexpr double short_street_m = 260;
/// The distance between the stretches that are offered along a long street.
constexpr double stretch_m = 400;

/// A place of the address other than the host, and the point of the host that is nearest to it.
struct Reference {
    const Mention* mention = nullptr;
    Role relation = Role::name;
    Meeting meeting;
};

const std::string& name_of(const Mention& mention) {
    return mention.place->names.front();
}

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

/// A corrected word that fits badly may help to choose a street, but not a place on it.
bool is_doubtful(const Mention& mention) {
    return mention.fit < (mention.spelling == Spelling::typo    ? 0.6
                          : mention.spelling == Spelling::exact ? 0.2
                                                                : 0.4);
}

/// Returns a point a kilometre away in the direction that a word gives, if it gives one.
std::optional<Position> compass_side(Position from, Role role) {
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

/// Returns the point of the street that is so far from `from`, and roughly towards `side`. There is none if
/// the street does not run that way, or ends too soon.
std::optional<Position> point_at_distance(const Place& street, Position from, Position side, double metres) {
    const double bearing = std::atan2(
        (side.lon.degrees() - from.lon.degrees()) * std::cos(from.lat.degrees() * std::numbers::pi / 180),
        side.lat.degrees() - from.lat.degrees());
    std::optional<Position> best;
    double least_miss_m = std::max(least_radius_m, 0.2 * metres);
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

/// Returns words such as «حدود ۵۰۰ متری».
std::string about_metres(double metres) {
    return fmt::format("حدود {} متری", persian_digits(std::to_string(std::lround(metres))));
}

class SpotFinder {
public:
    SpotFinder(const Reading& reading, const Address& address)
        : reading_(reading), address_(address), host_(choose_host(reading)), street_(*host_.place) {}

    std::vector<Spot> find() {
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

private:
    /// In «حافظ نبش ولیعصر» the two streets must meet. If they do not, only one of them is explained.
    std::vector<const Mention*> mentions_apart() const {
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

    /// Returns the distance that is measured from the place, as in «صد متر بعد از حافظ».
    const StatedDistance* distance_from(const Mention& mention) const {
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

    /// A distance that did not move the point widens the radius, unless a later name gave the place anyway.
    void cover_other_distances(Spot& spot) const {
        for (const StatedDistance& distance : address_.distances) {
            // In «۵۰۰ متر بعد از تقاطع حافظ و طالقانی» the distance is measured from both names.
            const bool is_from_junction =
                spot.kind == Kind::junction && (last_used_->relation == Role::conjunction ||
                                                distance.end <= reading_.mentions.front().first);
            const bool is_on_the_way = distance.end <= last_used_->first &&
                                       distance_from(*last_used_) != &distance && !is_from_junction;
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

    /// Handles «۵۰۰ متر بالاتر از میدان ولیعصر», which names no street to follow.
    bool place_away_from_host() {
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
        add(fmt::format("{} {} {}", about_metres(distance->metres), persian_side(middle, *side),
                        name_of(host_)),
            Kind::street_part, moved_towards(middle, *side, distance->metres),
            junction_radius_m + reach_m(street_, middle) + distance->error_m + distance->metres / 2);
        return true;
    }

    void place_at_distance(const Reference& reference, const StatedDistance& distance) {
        used_distance_ = &distance;
        const Position corner = reference.meeting.position;
        const double radius_m = junction_radius_m + distance.error_m + reference.meeting.gap_m +
                                reference.mention->place->radius_m;
        const auto add_towards = [&](Position side, double share) {
            const std::optional<Position> point = point_at_distance(street_, corner, side, distance.metres);
            if (point) {
                add(name_with(
                        fmt::format("{} {}", about_metres(distance.metres), persian_side(corner, *point)),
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

    void collect_references() {
        for (const Mention& mention : reading_.mentions) {
            if (mention.place == &street_ || is_area(mention.place->kind) || is_doubtful(mention)) {
                continue;
            }
            const double most_gap_m = mention.first < host_.first ? 1500 : reference_gap_m;
            if (const auto meeting = find_meeting(street_, *mention.place,
                                                  most_gap_m + mention.place->radius_m, reading_.centre)) {
                (mention.first < host_.first ? earlier_ : later_)
                    .push_back({&mention, mention.relation, *meeting});
            }
        }
    }

    /// Returns less than 1 when the host is far from the places that were named around it.
    double coherence() const {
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

    void add(std::string name, Kind kind, Position position, double radius_m, double share = 1) {
        spots_.push_back(
            {std::move(name), kind, position, std::max(radius_m, least_radius_m), &host_, share});
    }

    void add_whole() {
        const Position middle = middle_of(street_);
        double radius_m = reach_m(street_, middle);
        // «بالاتر از میدان ولیعصر» is outside the square.
        if (host_.relation >= Role::before && host_.relation <= Role::below) {
            radius_m += usual_offset_m + offset_radius_m;
        }
        add(name_of(host_), street_.kind, middle, radius_m);
    }

    std::string name_with(std::string_view relation, const Reference& reference) const {
        return fmt::format("{}، {} {}", name_of(host_), relation, name_of(*reference.mention));
    }

    Position along(Position from, Position to, double metres) const {
        return nearest_point(street_, moved_towards(from, to, metres));
    }

    /// Returns the far end of the street on each side of a point. The longer side is first.
    std::pair<Position, Position> ends_from(Position point) const {
        const Position far_end = farthest_point(street_, point);
        return {far_end, farthest_point(street_, far_end)};
    }

    bool place_between() {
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

    /// Returns the reference that says most exactly where the address is.
    const Reference* best_reference() const {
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

    bool place_at_reference() {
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

    void add_corner(const Reference& reference, double share) {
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

    void add_stretch(const Reference& reference, Position position, double share) {
        const long metres = 50 * std::lround(flat_distance_m(reference.meeting.position, position) / 50);
        if (metres > 0) {
            const std::string where = fmt::format("{} {}", about_metres(static_cast<double>(metres)),
                                                  persian_side(reference.meeting.position, position));
            add(name_with(where, reference), Kind::street_part, position, offset_radius_m, share);
        }
    }

    /// Returns a point on the side of the reference that the words mean, if they tell the side.
    std::optional<Position> side_of(const Reference& reference) const {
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

    void place_past(const Reference& reference) {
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

    /// Handles «کریم‌خان، خیابان حسینی», where the street is entered from the place
    /// that was named before it.
    bool place_from_entrance() {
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
            add(fmt::format("{}، تقاطع {}", name_of(*entrance->mention), name_of(host_)), Kind::junction,
                corner, junction_radius_m);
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

    /// Whether the address is just two names, as in «ولیعصر فاطمی», which means their junction.
    bool is_bare_pair(const Reference& entrance) const {
        const auto is_street = [](const Mention& mention) { return mention.place->kind == Kind::street; };
        return !address_.house && host_.end + 1U >= address_.words.size() && host_.type != Role::alley &&
               address_.words[host_.first].role != Role::number &&
               std::ranges::count_if(reading_.mentions, is_street) == 2 && is_street(*entrance.mention) &&
               entrance.meeting.gap_m <= junction_gap_m &&
               (host_.type == Role::name || !address_.words[host_.first - 1U].follows_break);
    }

    /// Returns a point far to the north for «فلسطین شمالی», if the map calls the whole street «فلسطین».
    std::optional<Position> said_side(Position from) const {
        if (host_.end == address_.words.size() || address_.words[host_.end].follows_break) {
            return std::nullopt;
        }
        if (const Role role = address_.words[host_.end].role; is_direction(role)) {
            return compass_side(from, role);
        }
        return std::nullopt;
    }

    void place_on_whole_street() {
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

    const Reading& reading_;
    const Address& address_;
    const Mention& host_;
    const Place& street_;
    /// The places that are named before and after the host.
    std::vector<Reference> earlier_;
    std::vector<Reference> later_;
    /// The last name that the position rests on, and the distance that moved it.
    const Mention* last_used_ = &host_;
    const StatedDistance* used_distance_ = nullptr;
    std::vector<Spot> spots_;
};

}  // namespace

std::vector<Spot> find_spots(const Reading& reading, const Address& address) {
    return SpotFinder(reading, address).find();
}

}  // namespace didban::places
