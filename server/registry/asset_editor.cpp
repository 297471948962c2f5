#include "registry/asset_editor.hpp"

#include <algorithm>

#include "geo/geodesy.hpp"
#include "registry/area.hpp"
#include "registry/fields.hpp"
#include "registry/numbers.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

constexpr std::string_view extra_prefix = "extra.";
constexpr std::size_t most_extras = 1000;

void set_or_remove(Properties& values, std::string_view name, Value value) {
    assign(values, name, std::move(value));
    std::erase_if(values, [](const auto& entry) { return is_null(entry.second); });
}

void check_point(Position point) {
    if (point == Position{}) {
        refuse("0,0 is no position");
    }
    if (is_in_iran(point.lon.degrees(), point.lat.degrees())) {
        refuse("latitude and longitude look swapped: in Iran latitudes are 24-40 and longitudes 44-64");
    }
}

/// Returns the checked geometry that the edit gives, or nothing if it gives none.
std::optional<Geometry> place_in(const AssetEdit& edit, AssetLayer layer) {
    const Value& lat = lookup(edit.values, "lat");
    const Value& lon = lookup(edit.values, "lon");
    if (is_null(lat) != is_null(lon)) {
        refuse("give both lat and lon");
    }
    std::optional<Geometry> place = edit.geometry;
    if (!place && !is_null(lat)) {
        place = Position{Latitude::degrees(parse_degrees(lat, "NS")),
                         Longitude::degrees(parse_degrees(lon, "EW"))};
    }
    if (!place) {
        return place;
    }
    if (layer == AssetLayer::units) {
        refuse("a unit's position comes from its tracker, or from `didban place`");
    }
    if (auto* area = std::get_if<MultiPolygon>(&*place); area != nullptr && layer == AssetLayer::zones) {
        if (!is_valid_area(*area)) {
            refuse("its outline is not a valid polygon: it may be open, or cross itself");
        }
        std::ranges::for_each(*area, orient);
        check_point(*anchor_of(*place));
    } else if (const auto* point = std::get_if<Position>(&*place);
               point != nullptr && layer != AssetLayer::zones) {
        check_point(*point);
    } else {
        refuse("its geometry must be a {}", layer == AssetLayer::zones ? "polygon" : "point");
    }
    return place;
}

}  // namespace

void check_not_retired(const Asset& asset) {
    if (asset.retired) {
        throw Conflict(asset.code + " is retired; restore it first");
    }
}

void AssetEditor::apply(const AssetEdit& edit, Asset& asset) const {
    const std::vector<Field>& fields = asset_schema(asset.layer).fields;
    for (const auto& [name, value] : edit.values) {
        if (const auto field = std::ranges::find(fields, name, &Field::name); field != fields.end()) {
            set_or_remove(asset.fields, name, check_field(*field, value, standards_));
        } else if (name.starts_with(extra_prefix) && name.size() > extra_prefix.size()) {
            const bool is_text = std::holds_alternative<std::string>(value);
            set_or_remove(asset.extra, name.substr(extra_prefix.size()),
                          is_text ? check_field({name}, value, standards_) : value);
        } else if (name == "code" &&
                   check_asset_code(asset.layer, to_text(value), standards_) != asset.code) {
            refuse("a code cannot change; retire the asset and add another");
        } else if (name != "code" && name != "lat" && name != "lon") {
            std::vector<std::string> names;
            std::ranges::transform(fields, std::back_inserter(names), &Field::name);
            refuse("'{}' is not a field of {}; {}", printable(name), asset_schema(asset.layer).name,
                   suggest(name, names));
        }
    }
    if (asset.extra.size() > most_extras) {
        refuse("an asset may have {} extra columns", most_extras);
    }
    asset.geometry = place_in(edit, asset.layer).value_or(asset.geometry);
    if (!is_null(lookup(edit.values, "station"))) {
        check_station(asset);
    }
}

void AssetEditor::check_station(const Asset& unit) const {
    const std::string code = to_text(lookup(unit.fields, "station"));
    const std::optional<Asset> station = assets_.find(AssetLayer::stations, code);
    if (!code.empty() && (!station || station->retired)) {
        refuse("the station {} is {}", code, station ? "retired" : "not registered");
    }
}

Asset AssetEditor::create(AssetLayer layer, const AssetEdit& edit) {
    const Value& code = lookup(edit.values, "code");
    if (is_null(code)) {
        refuse("the code is missing");
    }
    Asset asset{layer, check_asset_code(layer, to_text(code), standards_)};
    if (const std::optional<Asset> known = assets_.find(layer, asset.code)) {
        throw Conflict(asset.code + (known->retired ? " is retired, and its code is never reused"
                                                    : " is registered already"));
    }
    apply(edit, asset);
    if (layer != AssetLayer::units && !anchor_of(asset.geometry)) {
        refuse("it needs a {}", layer == AssetLayer::zones ? "geometry" : "position");
    }
    assets_.save(asset, stamp_);
    return asset;
}

Asset AssetEditor::edit(Asset asset, const AssetEdit& edit) {
    check_not_retired(asset);
    apply(edit, asset);
    assets_.save(asset, stamp_);
    return asset;
}

Asset AssetEditor::retire(Asset asset) {
    if (asset.layer == AssetLayer::stations) {
        assets_.for_each(AssetLayer::units, [&](const Asset& unit) {
            if (!unit.retired && lookup(unit.fields, "station") == Value(asset.code)) {
                throw Conflict(fmt::format("{} is still the station of {}; move or retire its units first",
                                           asset.code, unit.code));
            }
        });
    }
    for (const Binding& binding :
         asset.layer == AssetLayer::units ? assets_.bindings() : std::vector<Binding>()) {
        if (binding.unit == asset.code && binding.period.to >= stamp_.time) {
            assets_.unbind({binding.device}, {std::max(binding.period.from, stamp_.time), binding.period.to},
                           stamp_);
        }
    }
    asset.retired = true;
    assets_.save(asset, stamp_);
    return asset;
}

Asset AssetEditor::restore(Asset asset) {
    asset.retired = false;
    assets_.save(asset, stamp_);
    return asset;
}

}  // namespace didban::registry
