#include "places/place.hpp"

#include <array>
#include <unordered_map>

namespace didban::places {

std::string_view kind_name(Kind kind) {
    constexpr std::array<std::string_view, 13> names{
        "street",  "square",   "junction", "neighbourhood", "town",    "landmark",   "station",
        "hydrant", "hospital", "zone",     "street_part",   "address", "coordinates"};
    return names.at(static_cast<std::size_t>(kind));
}

std::optional<std::uint8_t> street_importance(std::string_view highway) {
    static const std::unordered_map<std::string_view, std::uint8_t> classes{
        {"motorway", 100},  {"trunk", 100},       {"primary", 100},    {"secondary", 85},
        {"tertiary", 65},   {"unclassified", 35}, {"residential", 35}, {"living_street", 25},
        {"pedestrian", 35}, {"road", 25},         {"service", 10},     {"track", 10},
        {"footway", 0},     {"path", 0},          {"steps", 0}};
    if (highway.ends_with("_link")) {
        return 30;
    }
    const auto found = classes.find(highway);
    return found == classes.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace didban::places
