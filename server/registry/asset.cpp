#include "registry/asset.hpp"

namespace didban::registry {

const LayerSchema& asset_schema(AssetLayer layer) {
    using enum FieldType;
    static const Field name{"name", text, "The name, spelt as it was given"};
    static const Field address{"address", text, "The street address"};
    static const Field phone{"phone", text, "A telephone number"};
    static const std::array<LayerSchema, asset_layers.size()> schemas{{
        {"stations", "Fire stations and EMS bases", GeometryType::point, {name, address, phone}},
        {"hydrants",
         "Fire hydrants",
         GeometryType::point,
         {name,
          address,
          {"state", text, "in_service or out_of_service; null when not known"},
          {"flow_lpm", real, "Flow in litres a minute"},
          {"pressure_bar", real, "Pressure in bar"},
          {"inspected", time, "The last inspection"}}},
        {"hospitals",
         "Hospitals and helipads",
         GeometryType::point,
         {name,
          address,
          phone,
          {"kind", text, "hospital, or helipad for one that stands alone"},
          {"helipad", boolean, "Whether a helicopter can land"},
          {"emergency", boolean, "Whether it takes emergency patients; null when not known"},
          {"full_until", time, "It takes no more patients until this time"}}},
        {"units",
         "Vehicles, boats and aircraft at their last trusted position",
         GeometryType::point,
         {name,
          {"station", text, "The code of the unit's station or base"},
          {"roles", text, "What the unit can be sent as, separated by ;"},
          {"reach_m", real, "The reach of its ladder or platform in metres"},
          {"water_l", real, "The water that it carries in litres"},
          {"height_m", real, "Its height in metres"},
          {"width_m", real, "Its width in metres"},
          {"weight_t", real, "Its loaded weight in tonnes"},
          {"crew_size", integer, "The number of people in its crew"},
          {"crew", text, "The crew's personnel codes, separated by ;"}}},
        {"zones",
         "Areas whose entry and exit are watched",
         GeometryType::polygon,
         {name, {"speed_limit_kmh", real, "The speed above which a unit in the zone is speeding"}}},
    }};
    return schemas.at(static_cast<std::size_t>(layer));
}

std::optional<AssetLayer> find_asset_layer(std::string_view name) {
    for (const AssetLayer layer : asset_layers) {
        if (asset_schema(layer).name == name) {
            return layer;
        }
    }
    return std::nullopt;
}

Box bounds_of(const Geometry& geometry) {
    Box box;
    if (const auto* point = std::get_if<Position>(&geometry)) {
        box.extend(*point);
    } else if (const auto* area = std::get_if<MultiPolygon>(&geometry)) {
        for (const Polygon& polygon : *area) {
            for (const Position corner : polygon.front()) {
                box.extend(corner);
            }
        }
    }
    return box;
}

std::optional<Position> anchor_of(const Geometry& geometry) {
    if (const auto* area = std::get_if<MultiPolygon>(&geometry)) {
        return area->at(0).at(0).at(0);
    }
    const auto* point = std::get_if<Position>(&geometry);
    return point != nullptr ? std::optional(*point) : std::nullopt;
}

}  // namespace didban::registry
