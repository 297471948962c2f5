#include <algorithm>

#include "geo/geodesy.hpp"
#include "layers/fields.hpp"
#include "layers/filter/narrowing.hpp"
#include "layers/sources.hpp"

namespace didban::layers {
namespace {

std::vector<Field> fields_of_code(registry::AssetLayer layer) {
    switch (layer) {
        case registry::AssetLayer::stations:
            return code_fields({"province", "province_name", "municipality", "municipality_name", "number",
                                "region", "region_name", "zone", "base", "centre_name"});
        case registry::AssetLayer::hydrants:
            return code_fields({"province", "province_name", "municipality", "municipality_name", "class",
                                "number", "mounting", "outlets_2_5_inch", "outlets_4_inch",
                                "special_wrench"});
        default: return {{"code", FieldType::text, "The operator's own code"}};
    }
}

bool touches(const Box& box, const Geometry& geometry) {
    if (const auto* point = std::get_if<Position>(&geometry)) {
        return box.contains(*point);
    }
    const auto* polygons = std::get_if<MultiPolygon>(&geometry);
    if (polygons == nullptr) {
        return false;
    }
    for (const Polygon& polygon : *polygons) {
        if (std::ranges::any_of(polygon, [&](const Line& ring) { return crosses(box, ring); })) {
            return true;
        }
    }
    return contains(*polygons, {box.south, box.west});
}

void read_assets(registry::AssetLayer layer, const LayerSchema& schema, const LayerContext& context,
                 const LayerQuery& query, FeatureSink& sink) {
    store::Selection selection = query.selection;
    narrow_place_and_codes(query.filter, selection);
    const std::string first_code = query.start.value_or("");
    const std::vector<Field> of_code = fields_of_code(layer);
    const ExtraColumns extra(schema, context.store.assets(), layer);
    sink.begin(extra.schema());
    const auto add = [&](const registry::Asset& asset) {
        if (asset.retired || asset.code < first_code || !selection.wants(asset.code) ||
            (selection.box && !touches(*selection.box, asset.geometry))) {
            return;
        }
        std::vector<Value> values = of_code.size() > 1 ? code_values(of_code, asset.code, context.standards)
                                                       : std::vector<Value>{asset.code};
        for (const Field& field : registry::asset_schema(layer).fields) {
            values.push_back(lookup(asset.fields, field.name));
        }
        extra.add_values(asset, values);
        sink.identify(asset.code);
        sink.add(asset.geometry, values);
    };
    if (selection.codes.empty() || !selection.partial_codes.empty()) {
        context.store.assets().for_each(layer, add, selection.box, first_code);
        return;
    }
    for (const std::string& code : selection.codes) {
        if (const std::optional<registry::Asset> asset = context.store.assets().find(layer, code)) {
            add(*asset);
        }
    }
}

}  // namespace

Layer asset_layer(registry::AssetLayer layer) {
    LayerSchema declared = registry::asset_schema(layer);
    declared.fields = fields_of_code(layer) + declared.fields;
    return {declared,
            [layer](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                    FeatureSink& sink) { read_assets(layer, schema, context, query, sink); },
            layer};
}

}  // namespace didban::layers
