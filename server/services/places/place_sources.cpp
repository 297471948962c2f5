#include "services/places/place_sources.hpp"

#include "geo/geodesy.hpp"
#include "places/index/joining.hpp"
#include "routing/travel_rules.hpp"

namespace didban::services {
namespace {

places::Place place_of_asset(const registry::Asset& asset) {
    places::Place place{.kind = places::Kind::zone, .importance = 60, .code = asset.code};
    if (asset.layer == registry::AssetLayer::stations) {
        place.kind = places::Kind::station;
    } else if (asset.layer == registry::AssetLayer::hospitals) {
        place.kind = places::Kind::hospital;
        place.importance = 80;
        place.radius_m = 80;
    } else if (asset.layer == registry::AssetLayer::hydrants) {
        // Hydrants are often named after their street, and must not come before it.
        place.kind = places::Kind::hydrant;
        place.importance = 0;
    }
    const std::string name = to_text(lookup(asset.fields, "name"));
    place.names.push_back(name.empty() ? asset.code : name);
    if (const std::string english = to_text(lookup(asset.extra, "name_en")); !english.empty()) {
        place.names.push_back(english);
    }
    const Box box = registry::bounds_of(asset.geometry);
    const Position centre = between({box.south, box.west}, {box.north, box.east}, 0.5);
    place.lines = {{centre}};
    place.radius_m += static_cast<std::uint32_t>(rough_distance_m(centre, {box.north, box.east}));
    return place;
}

}  // namespace

std::vector<places::Place> streets_of(const routing::RoadMap& map,
                                      const std::function<bool(const std::string&)>& is_wanted) {
    std::vector<bool> is_name_wanted(map.names.size());
    for (std::size_t name = 1; name < map.names.size(); ++name) {
        is_name_wanted[name] = !is_wanted || is_wanted(map.names[name]);
    }
    std::vector<places::Place> pieces;
    const routing::RoadMap::Segment* previous = nullptr;
    for (const routing::RoadMap::Segment& segment : map.segments) {
        if (segment.name == 0 || !is_name_wanted.at(segment.name)) {
            continue;
        }
        if (previous == nullptr || previous->name != segment.name || previous->to != segment.from) {
            pieces.push_back(
                {.importance =
                     places::street_importance(routing::road_classes.at(segment.road_class).name).value_or(0),
                 .names = {map.names.at(segment.name)},
                 .lines = {{map.nodes.at(segment.from)}}});
        }
        pieces.back().lines.back().push_back(map.nodes.at(segment.to));
        previous = &segment;
    }
    return places::join_pieces(std::move(pieces));
}

std::vector<places::Place> asset_places(registry::AssetStore& assets, registry::AssetLayer layer) {
    std::vector<places::Place> found;
    assets.for_each(layer, [&](const registry::Asset& asset) {
        if (!asset.retired && registry::anchor_of(asset.geometry)) {
            found.push_back(place_of_asset(asset));
        }
    });
    return found;
}

}  // namespace didban::services
