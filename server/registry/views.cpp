#include "registry/views.hpp"

#include "geo/json_coordinates.hpp"

namespace didban::registry {
namespace {

void write_decoded(JsonWriter& json, const Code& code) {
    json.begin_object().member("kind", std::string(name_of(code.kind))).members(code.parts);
    json.member("meaning_fa", code.meaning.fa)
        .member("meaning_en", code.meaning.en)
        .key("warnings")
        .begin_array();
    for (const Bilingual& warning : code.warnings) {
        json.object({{"fa", warning.fa}, {"en", warning.en}});
    }
    json.end_array().end_object();
}

}  // namespace

Properties properties_of(const Asset& asset) {
    const LayerSchema& schema = asset_schema(asset.layer);
    Properties properties{{"layer", schema.name}, {"code", asset.code}, {"retired", asset.retired}};
    for (const Field& field : schema.fields) {
        properties.emplace_back(field.name, lookup(asset.fields, field.name));
    }
    if (const auto* point = std::get_if<Position>(&asset.geometry)) {
        properties.emplace_back("lat", point->lat.degrees());
        properties.emplace_back("lon", point->lon.degrees());
    }
    return properties;
}

std::optional<Code> national_code(const Asset& asset, const Standards& standards) {
    const bool has_own_code = asset.layer == AssetLayer::hospitals || asset.layer == AssetLayer::zones;
    return has_own_code ? std::nullopt : try_parse_code(asset.code, standards);
}

void write_asset(JsonWriter& json, const Asset& asset, const Standards& standards) {
    json.begin_object().members(properties_of(asset));
    if (const auto* polygons = std::get_if<MultiPolygon>(&asset.geometry)) {
        json.key("geometry").begin_object().member("type", "MultiPolygon").key("coordinates").begin_array();
        for (const Polygon& polygon : *polygons) {
            write_coordinates(json, polygon);
        }
        json.end_array().end_object();
    }
    json.key("extra").object(asset.extra).key("decoded");
    if (const std::optional<Code> code = national_code(asset, standards)) {
        write_decoded(json, *code);
    } else {
        json.value({});
    }
    json.end_object();
}

std::string asset_json(const Asset& asset, const Standards& standards) {
    std::string text;
    JsonWriter json(text);
    write_asset(json, asset, standards);
    return text;
}

Properties properties_of(const AssetChange& change) {
    return {{"time", change.stamp.time}, {"actor", change.stamp.actor},
            {"action", change.action},   {"field", change.field.empty() ? Value() : Value(change.field)},
            {"before", change.before},   {"after", change.after}};
}

Properties properties_of(const Binding& binding) {
    const auto& [from, to] = binding.period;
    return {{"device", binding.device},
            {"unit", binding.unit},
            {"from", from == earliest_time ? Value() : Value(from)},
            {"to", to == latest_time ? Value() : Value(to)}};
}

}  // namespace didban::registry
