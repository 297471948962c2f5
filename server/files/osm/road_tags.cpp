#include "files/osm/road_tags.hpp"

#include "codes/persian.hpp"
#include "routing/travel_rules.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

bool is_one_of(std::string_view value, std::initializer_list<std::string_view> values) {
    return std::ranges::find(values, value) != values.end();
}

/// Returns true if a list such as yes;designated has one of the values.
bool lists_one_of(std::string_view list, std::initializer_list<std::string_view> values) {
    return !list.empty() && std::ranges::any_of(split(list, ';'), [&](std::string_view value) {
        return is_one_of(ascii_lower(trim(value)), values);
    });
}

bool welcomes_emergency_vehicles(const Tags& tags) {
    return lists_one_of(tags("emergency"), {"yes", "designated", "destination", "permissive", "official"});
}

/// Returns what the most specific access tag says, or nothing if there is no access tag.
std::optional<bool> is_allowed(const Tags& tags) {
    if (lists_one_of(tags("emergency"), {"no"})) {
        return false;
    }
    if (welcomes_emergency_vehicles(tags) || tags("service") == "emergency_access") {
        return true;
    }
    for (const char* key : {"motorcar", "motor_vehicle", "vehicle", "access"}) {
        if (const std::string_view list = tags(key); !list.empty()) {
            return std::ranges::any_of(split(list, ';'), [](std::string_view value) {
                return !is_one_of(ascii_lower(trim(value)),
                                  {"", "no", "private", "agricultural", "forestry", "military"});
            });
        }
    }
    return std::nullopt;
}

/// Access tags say who has the right to pass, which does not help against these. Other barriers on a way,
/// such as a guard rail, run along it.
bool is_impassable(const Tags& tags) {
    return tags("impassable") == "yes" || tags("status") == "impassable" ||
           tags("smoothness") == "impassable" || lists_one_of(tags("barrier"), {"debris", "log"});
}

bool is_disused_road(const Tags& way) {
    return (way("disused") == "yes" || way("abandoned") == "yes") && !welcomes_emergency_vehicles(way);
}

/// Returns the name in road_classes under which a way is driven. Other names mean that it is no road.
std::string_view class_name_of(const Tags& tags) {
    const std::string_view highway = tags("highway");
    if (highway == "road") {
        return "unclassified";
    }
    if (welcomes_emergency_vehicles(tags)) {
        if (highway == "busway") {
            return "secondary";
        }
        if (is_one_of(highway, {"pedestrian", "footway", "path", "cycleway", "bridleway"})) {
            return "living_street";
        }
    }
    return highway;
}

/// Returns the flags of the directions in which a way may be driven.
unsigned directions_of(const Tags& tags) {
    using Segment = routing::RoadMap::Segment;
    const std::string_view oneway =
        tags("oneway:emergency").empty() ? tags("oneway") : tags("oneway:emergency");
    // Nobody knows which way a reversible road runs just now.
    if (oneway == "reversible") {
        return 0;
    }
    if (is_one_of(oneway, {"-1", "reverse"})) {
        return Segment::backward;
    }
    const bool is_implied = oneway.empty() && (tags("highway") == "motorway" ||
                                               is_one_of(tags("junction"), {"roundabout", "circular"}));
    if (is_implied || is_one_of(oneway, {"yes", "true", "1"})) {
        return Segment::forward;
    }
    return Segment::forward | Segment::backward;
}

/// Returns the lower of two limits, where 0 means no limit.
template <typename Number>
Number stricter(Number one, Number other) {
    return one == 0 || other == 0 ? std::max(one, other) : std::min(one, other);
}

/// A unit as it is written after a number, and its size in centimetres or kilograms.
using MeasureUnits = std::initializer_list<std::pair<std::string_view, double>>;

/// Reads a value such as 3.5, "3,5 m", ۳/۵ or 6'6". Returns 0 for any other, such as none or default.
double measure_of(std::string_view value, MeasureUnits units) {
    std::string text = ascii_lower(normalize(value.substr(0, value.find(';'))));
    std::ranges::replace(text, '/', '.');
    std::string_view rest = trim(text);
    double total = 0;
    while (!rest.empty()) {
        const std::size_t number_end = std::min(rest.find_first_not_of("0123456789.,"), rest.size());
        const std::size_t unit_end = std::min(rest.find_first_of("0123456789", number_end), rest.size());
        const std::optional<double> number = parse_decimal(rest.substr(0, number_end));
        const auto* unit = std::ranges::find(units, trim(rest.substr(number_end, unit_end - number_end)),
                                             &MeasureUnits::value_type::first);
        if (!number || unit == units.end()) {
            return 0;
        }
        total += *number * unit->second;
        rest.remove_prefix(unit_end);
    }
    return total;
}

/// Reads the size limits of one way or node, and counts those that it cannot understand.
class LimitReader {
public:
    explicit LimitReader(const Tags& tags) : tags_(tags) {}

    SizeLimit read() {
        const MeasureUnits lengths{{"", 100},       {"m", 100},       {"متر", 100}, {"cm", 1},
                                   {"سانتیمتر", 1}, {"سانتی متر", 1}, {"'", 30.48}, {"ft", 30.48},
                                   {"\"", 2.54},    {"in", 2.54}};
        const MeasureUnits weights{{"", 1000},      {"t", 1000},      {"ton", 1000},    {"tons", 1000},
                                   {"tonne", 1000}, {"tonnes", 1000}, {"تن", 1000},     {"kg", 1},
                                   {"کیلوگرم", 1},  {"st", 907.185},  {"lbs", 0.453592}};
        const routing::VehicleSize size{limit_of<std::uint16_t>({"maxheight"}, lengths),
                                        limit_of<std::uint16_t>({"maxwidth"}, lengths),
                                        limit_of<std::uint32_t>({"maxweight", "maxweightrating"}, weights)};
        return {size, unread_};
    }

private:
    /// Returns the lowest of the legal and the physical limits, or 0 if there is none. A sign may exempt
    /// emergency vehicles from a legal limit. The road map has one limit for both directions.
    template <typename Number>
    Number limit_of(std::initializer_list<std::string> keys, MeasureUnits units) {
        Number lowest = 0;
        const auto take = [&](const std::string& key) {
            lowest = stricter(lowest, value_of<Number>(tags_(key.c_str()), units));
        };
        for (const std::string& key : keys) {
            take(key + ":physical");
            if (tags_((key + ":emergency").c_str()).empty()) {
                take(key);
                take(key + ":forward");
                take(key + ":backward");
            } else {
                take(key + ":emergency");
            }
        }
        return lowest;
    }

    template <typename Number>
    Number value_of(std::string_view value, MeasureUnits units) {
        if (is_one_of(value, {"", "none", "no", "default", "unsigned", "no_sign", "no_indications"})) {
            return 0;
        }
        const double measure = std::round(measure_of(value, units));
        if (measure == 0 || measure > std::numeric_limits<Number>::max()) {
            ++unread_;
            return 0;
        }
        return static_cast<Number>(measure);
    }

    const Tags& tags_;
    std::size_t unread_ = 0;
};

}  // namespace

std::optional<routing::RoadMap::Segment> road_of(const Tags& tags) {
    using Segment = routing::RoadMap::Segment;
    const auto* known =
        std::ranges::find(routing::road_classes, class_name_of(tags), &routing::RoadClass::name);
    if (known == routing::road_classes.end() || !is_allowed(tags).value_or(true) || is_impassable(tags) ||
        is_disused_road(tags) || tags("area") == "yes") {
        return std::nullopt;
    }
    unsigned flags = directions_of(tags);
    if (flags == 0) {
        return std::nullopt;
    }
    if (tags("tunnel") == "yes") {
        flags |= Segment::tunnel;
    }
    return Segment{.road_class = static_cast<std::uint16_t>(known - routing::road_classes.begin()),
                   .flags = static_cast<std::uint16_t>(flags)};
}

bool blocks_the_road(const Tags& node) {
    if (is_impassable(node)) {
        return true;
    }
    const std::string_view barrier = node("barrier");
    if (barrier.empty() || barrier == "no") {
        return false;
    }
    // Mappers keep inventing barriers, so only those that are known to let a vehicle through are open.
    const bool is_gate = is_one_of(barrier, {"gate", "lift_gate", "swing_gate", "sliding_gate",
                                             "sliding_beam", "bump_gate", "hampshire_gate", "sally_port"});
    const bool is_opening = is_one_of(barrier, {"entrance", "toll_booth", "border_control", "checkpoint",
                                                "cattle_grid", "height_restrictor", "arch", "coupure"});
    const bool is_low_kerb = barrier == "kerb" && node("kerb") != "raised";
    const bool is_passable = (is_gate && node("locked") != "yes") || is_opening || is_low_kerb;
    return !is_allowed(node).value_or(is_passable);
}

SizeLimit size_limit_of(const Tags& tags) {
    return LimitReader(tags).read();
}

routing::VehicleSize stricter_limit(routing::VehicleSize one, routing::VehicleSize other) {
    return {stricter(one.height_cm, other.height_cm), stricter(one.width_cm, other.width_cm),
            stricter(one.weight_kg, other.weight_kg)};
}

std::optional<bool> restriction_of(const Tags& relation) {
    const std::string_view rule =
        relation("restriction:motorcar").empty() ? relation("restriction") : relation("restriction:motorcar");
    const auto excepts = [&](std::string_view who) {
        return relation("except").find(who) != std::string_view::npos;
    };
    if (relation("type") != "restriction" || excepts("emergency") || excepts("motorcar") ||
        rule.ends_with("_on_red") || !(rule.starts_with("no_") || rule.starts_with("only_"))) {
        return std::nullopt;
    }
    return rule.starts_with("only_");
}

}  // namespace didban::files
