#include "registry/asset_version.hpp"

#include "geo/json_coordinates.hpp"
#include "registry/views.hpp"
#include "util/hash.hpp"

namespace didban::registry {

std::string version_of(const Asset& asset) {
    // The columns are sorted, because an asset that was just edited has them in the order of the edit.
    Properties extra = asset.extra;
    std::ranges::sort(extra, {}, &Properties::value_type::first);
    std::string text;
    JsonWriter json(text);
    json.begin_array().object(properties_of(asset)).object(extra);
    if (const auto* polygons = std::get_if<MultiPolygon>(&asset.geometry)) {
        for (const Polygon& polygon : *polygons) {
            write_coordinates(json, polygon);
        }
    }
    json.end_array();
    return fmt::format("{:x}", stable_hash(text));
}

void check_version(const Asset& asset, const std::vector<std::string>& versions) {
    if (!versions.empty() && std::ranges::find(versions, version_of(asset)) == versions.end()) {
        throw StaleVersion(
            fmt::format("{} was changed by someone else since you read it; read it again", asset.code));
    }
}

}  // namespace didban::registry
