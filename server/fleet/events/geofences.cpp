#include "fleet/events/geofences.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <unordered_map>

#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Bounds = std::pair<geometry::model::box<Corner>, const Geofence*>;

Corner corner(Latitude lat, Longitude lon) {
    return {static_cast<double>(lon.e7), static_cast<double>(lat.e7)};
}

Bounds index_entry(const Geofence& geofence) {
    const auto* centre = std::get_if<Position>(&geofence.geometry);
    const Box box =
        centre != nullptr ? box_around(*centre, geofence.radius_m) : registry::bounds_of(geofence.geometry);
    return {{corner(box.south, box.west), corner(box.north, box.east)}, &geofence};
}

constexpr std::array geofence_layers{registry::AssetLayer::stations, registry::AssetLayer::hospitals,
                                     registry::AssetLayer::zones};

Geofence geofence_of(const registry::Asset& asset, double radius_m) {
    const std::string name = to_text(lookup(asset.fields, "name"));
    const auto* limit = std::get_if<double>(&lookup(asset.fields, "speed_limit_kmh"));
    return {asset.layer,
            asset.code,
            name.empty() ? asset.code : name,
            fmt::format("in/{}/{}", registry::asset_schema(asset.layer).name, asset.code),
            asset.geometry,
            radius_m,
            limit != nullptr ? std::optional(*limit) : std::nullopt};
}

}  // namespace

bool changes_geofence(const std::optional<registry::Asset>& before, const registry::Asset& after) {
    if (std::ranges::find(geofence_layers, after.layer) == geofence_layers.end()) {
        return false;
    }
    return !before || before->retired != after.retired || geofence_of(*before, 0) != geofence_of(after, 0);
}

bool Geofence::holds(Position point) const {
    const auto* centre = std::get_if<Position>(&geometry);
    return centre != nullptr ? rough_distance_m(*centre, point) <= radius_m
                             : contains(std::get<MultiPolygon>(geometry), point);
}

bool Geofence::is_left_by(Position point, double margin_m) const {
    const auto* centre = std::get_if<Position>(&geometry);
    return centre != nullptr
               ? rough_distance_m(*centre, point) > radius_m + margin_m
               : !holds(point) && distance_to_edge_m(std::get<MultiPolygon>(geometry), point) > margin_m;
}

struct Geofences::Index {
    std::unordered_map<std::string, Geofence> geofences;
    geometry::index::rtree<Bounds, geometry::index::linear<8>> tree;
};

Geofences::Geofences(registry::AssetStore& assets, const Rules& rules) : index_(std::make_unique<Index>()) {
    std::vector<Bounds> bounds;
    for (const registry::AssetLayer layer : geofence_layers) {
        assets.for_each(layer, [&](const registry::Asset& asset) {
            if (!asset.retired && !std::holds_alternative<std::monostate>(asset.geometry)) {
                const Geofence geofence =
                    geofence_of(asset, layer == registry::AssetLayer::stations ? rules.base_radius_m
                                                                               : rules.hospital_radius_m);
                bounds.push_back(index_entry(index_->geofences[geofence.condition] = geofence));
            }
        });
    }
    index_->tree = {bounds.begin(), bounds.end()};
}

Geofences::~Geofences() = default;

void Geofences::at(Position point, std::vector<const Geofence*>& found) const {
    found.clear();
    index_->tree.query(geometry::index::intersects(corner(point.lat, point.lon)),
                       boost::make_function_output_iterator([&](const Bounds& bounds) {
                           if (bounds.second->holds(point)) {
                               found.push_back(bounds.second);
                           }
                       }));
}

const Geofence* Geofences::find(const std::string& condition) const {
    const auto found = index_->geofences.find(condition);
    return found == index_->geofences.end() ? nullptr : &found->second;
}

}  // namespace didban::fleet
