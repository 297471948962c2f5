#include "files/osm/road_tags.hpp"

#include "routing/travel_rules.hpp"

namespace didban::files {
namespace {

bool is_one_of(std::string_view value, std::initializer_list<std::string_view> values) {
    return std::ranges::find(values, value) != values.end();
}

/// Returns what the most specific access tag says, or nothing if there is no access tag.
std::optional<bool> is_allowed(const Tags& tags) {
    if (is_one_of(tags("emergency"), {"yes", "designated"}) || tags("service") == "emergency_access") {
        return true;
    }
    for (const char* key : {"motorcar", "motor_vehicle", "vehicle", "access"}) {
        if (const std::string_view value = tags(key); !value.empty()) {
            return !is_one_of(value, {"no", "private", "agricultural", "forestry", "military"});
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<routing::RoadMap::Segment> road_of(const Tags& tags) {
    using Segment = routing::RoadMap::Segment;
    std::string_view highway = tags("highway");
    if (highway == "road") {
        highway = "unclassified";
    } else if (is_one_of(highway, {"busway", "pedestrian"}) &&
               is_one_of(tags("emergency"), {"yes", "designated"})) {
        highway = highway == "busway" ? "secondary" : "living_street";
    }
    const auto* known = std::ranges::find(routing::road_classes, highway, &routing::RoadClass::name);
    const std::string_view oneway = tags("oneway");
    // Nobody knows which way a reversible road runs just now.
    if (known == routing::road_classes.end() || !is_allowed(tags).value_or(true) || tags("area") == "yes" ||
        oneway == "reversible") {
        return std::nullopt;
    }
    const bool is_implied =
        oneway.empty() && (highway == "motorway" || is_one_of(tags("junction"), {"roundabout", "circular"}));
    unsigned ways = Segment::forward | Segment::backward;
    if (is_one_of(oneway, {"-1", "reverse"})) {
        ways = Segment::backward;
    } else if (is_implied || is_one_of(oneway, {"yes", "true", "1"})) {
        ways = Segment::forward;
    }
    return Segment{.road_class = static_cast<std::uint16_t>(known - routing::road_classes.begin()),
                   .flags = static_cast<std::uint16_t>(
                       ways | (tags("tunnel") == "yes" ? unsigned{Segment::tunnel} : 0))};
}

bool blocks_the_road(const Tags& node) {
    const std::string_view barrier = node("barrier");
    const bool is_solid =
        is_one_of(barrier, {"bollard", "block", "jersey_barrier", "wall", "fence", "cycle_barrier", "stile",
                            "turnstile", "kissing_gate", "bus_trap"});
    return !barrier.empty() && !is_allowed(node).value_or(!is_solid);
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
