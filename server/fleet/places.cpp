#include "fleet/places.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <unordered_map>

#include "core/geodesy.hpp"

namespace didban {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Bounds = std::pair<geometry::model::box<Corner>, const Place*>;

Corner corner(Latitude lat, Longitude lon) {
    return {static_cast<double>(lon.e7), static_cast<double>(lat.e7)};
}

Bounds index_entry(const Place& place) {
    const auto* centre = std::get_if<Position>(&place.geometry);
    const Box box = centre != nullptr ? box_around(*centre, place.radius_m) : bounds_of(place.geometry);
    return {{corner(box.south, box.west), corner(box.north, box.east)}, &place};
}

Place place_of(const Asset& asset, double radius_m) {
    const std::string name = to_text(lookup(asset.fields, "name"));
    const auto* limit = std::get_if<double>(&lookup(asset.fields, "speed_limit_kmh"));
    return {asset.layer,
            asset.code,
            name.empty() ? asset.code : name,
            fmt::format("in/{}/{}", asset_schema(asset.layer).name, asset.code),
            asset.geometry,
            radius_m,
            limit != nullptr ? std::optional(*limit) : std::nullopt};
}

}  // namespace

bool Place::holds(Position point) const {
    const auto* centre = std::get_if<Position>(&geometry);
    return centre != nullptr ? rough_distance_m(*centre, point) <= radius_m
                             : contains(std::get<MultiPolygon>(geometry), point);
}

bool Place::is_left_by(Position point, double margin_m) const {
    const auto* centre = std::get_if<Position>(&geometry);
    return centre != nullptr
               ? rough_distance_m(*centre, point) > radius_m + margin_m
               : !holds(point) && distance_to_edge_m(std::get<MultiPolygon>(geometry), point) > margin_m;
}

struct Places::Index {
    std::unordered_map<std::string, Place> places;
    geometry::index::rtree<Bounds, geometry::index::linear<8>> tree;
};

Places::Places(AssetStore& assets, const Rules& rules) : index_(std::make_unique<Index>()) {
    std::vector<Bounds> bounds;
    for (const AssetLayer layer : {AssetLayer::stations, AssetLayer::hospitals, AssetLayer::zones}) {
        assets.for_each(layer, [&](const Asset& asset) {
            if (!asset.retired && !std::holds_alternative<std::monostate>(asset.geometry)) {
                const Place place = place_of(
                    asset, layer == AssetLayer::stations ? rules.base_radius_m : rules.hospital_radius_m);
                bounds.push_back(index_entry(index_->places[place.condition] = place));
            }
        });
    }
    index_->tree = {bounds.begin(), bounds.end()};
}

Places::~Places() = default;

void Places::at(Position point, std::vector<const Place*>& found) const {
    found.clear();
    index_->tree.query(geometry::index::intersects(corner(point.lat, point.lon)),
                       boost::make_function_output_iterator([&](const Bounds& bounds) {
                           if (bounds.second->holds(point)) {
                               found.push_back(bounds.second);
                           }
                       }));
}

const Place* Places::find(const std::string& condition) const {
    const auto found = index_->places.find(condition);
    return found == index_->places.end() ? nullptr : &found->second;
}

}  // namespace didban
