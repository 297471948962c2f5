#include "fleet/events/geofences.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <unordered_map>

#include "fleet/events/marked_squares.hpp"
#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Bounds = std::pair<geometry::model::box<Corner>, const Geofence*>;

Corner corner(Latitude lat, Longitude lon) {
    return {static_cast<double>(lon.e7), static_cast<double>(lat.e7)};
}

using Tree = geometry::index::rtree<Bounds, geometry::index::linear<8>>;

Box bounds_of(const Geofence& geofence) {
    const auto* centre = std::get_if<Position>(&geofence.geometry);
    return centre != nullptr ? box_around(*centre, geofence.radius_m)
                             : registry::bounds_of(geofence.geometry);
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
    MarkedSquares squares;
    Tree small;
    Tree large;
};

Geofences::Geofences(registry::AssetStore& assets, const Rules& rules) : index_(std::make_unique<Index>()) {
    std::vector<Bounds> small;
    std::vector<Bounds> large;
    for (const registry::AssetLayer layer : geofence_layers) {
        assets.for_each(layer, [&](const registry::Asset& asset) {
            if (!asset.retired && !std::holds_alternative<std::monostate>(asset.geometry)) {
                const Geofence geofence =
                    geofence_of(asset, layer == registry::AssetLayer::stations ? rules.base_radius_m
                                                                               : rules.hospital_radius_m);
                const Box box = bounds_of(geofence);
                std::vector<Bounds>& entries = index_->squares.mark(box) ? small : large;
                entries.push_back({{corner(box.south, box.west), corner(box.north, box.east)},
                                   &(index_->geofences[geofence.condition] = geofence)});
            }
        });
    }
    index_->small = {small.begin(), small.end()};
    index_->large = {large.begin(), large.end()};
}

Geofences::~Geofences() = default;

void Geofences::at(Position point, std::vector<const Geofence*>& found) const {
    found.clear();
    const auto search = [&](const Tree& tree) {
        tree.query(geometry::index::intersects(corner(point.lat, point.lon)),
                   boost::make_function_output_iterator([&](const Bounds& bounds) {
                       if (bounds.second->holds(point)) {
                           found.push_back(bounds.second);
                       }
                   }));
    };
    search(index_->large);
    if (index_->squares.is_marked(point)) {
        search(index_->small);
    }
}

const Geofence* Geofences::find(const std::string& condition) const {
    const auto found = index_->geofences.find(condition);
    return found == index_->geofences.end() ? nullptr : &found->second;
}

}  // namespace didban::fleet
