#include "services/registry/feature_edit.hpp"

#include "layers/fields.hpp"
#include "services/live/live_layers.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// Keeps the values of the one feature that it is given.
class ServedValues final : public FeatureSink {
public:
    void begin(const LayerSchema& schema) override { fields_ = schema.fields; }
    void share(std::span<const Value> values) override { shared_.assign(values.begin(), values.end()); }
    void finish() override {}

    void add(const Geometry& /*geometry*/, std::span<const Value> values) override {
        std::vector<Value> all = shared_;
        all.insert(all.end(), values.begin(), values.end());
        properties = named(fields_, std::move(all));
    }

    Properties properties;

private:
    std::vector<Field> fields_;
    std::vector<Value> shared_;
};

bool has_field(const LayerSchema& schema, const std::string& name) {
    return std::ranges::find(schema.fields, name, &Field::name) != schema.fields.end();
}

}  // namespace

FeatureEdits::FeatureEdits(const Workspace& workspace, LiveState& live_state, const layers::Layer& layer)
    : workspace_(workspace), live_state_(live_state), layer_(layer), assets_(layer.assets.value()) {
    store::Store store = workspace.open_store();
    extra_names_ = layers::ExtraColumns(layer.schema, store.assets(), assets_).served_and_stored_names();
}

bool FeatureEdits::is_read_only(const std::string& name) const {
    return name != "code" && has_field(layer_.schema, name) &&
           !has_field(registry::asset_schema(assets_), name);
}

std::string FeatureEdits::name_in_edit(const std::string& name) const {
    const auto extra = std::ranges::find(extra_names_, name, &std::pair<std::string, std::string>::first);
    return extra == extra_names_.end() ? name : "extra." + extra->second;
}

registry::AssetEdit FeatureEdits::to_create(const decode::JsonFeature& feature) const {
    registry::AssetEdit edit;
    for (const auto& [name, value] : feature.properties) {
        if (!is_read_only(name) && !is_null(value)) {
            edit.values.emplace_back(name_in_edit(name), value);
        }
    }
    if (is_null(lookup(edit.values, "code")) && feature.id) {
        edit.values.emplace_back("code", *feature.id);
    }
    if (feature.geometry && feature.geometry->index() != 0) {
        edit.geometry = feature.geometry;
    }
    return edit;
}

registry::AssetEdit FeatureEdits::to_update(const std::string& code,
                                            const decode::JsonFeature& feature) const {
    ServedValues served;
    write_live_layer(workspace_, live_state_, layer_, {.selection = {.codes = {code}}}, served);
    if (served.properties.empty()) {
        throw NotFound(fmt::format("{} has no feature '{}'", layer_.schema.name, printable(code)));
    }
    // A unit's position and status change by themselves, so what a client sends back of them is always old.
    const bool is_unit = assets_ == registry::AssetLayer::units;
    registry::AssetEdit edit{.geometry = is_unit ? std::nullopt : feature.geometry};
    for (const auto& [name, value] : feature.properties) {
        const bool is_served = has_field(layer_.schema, name) || name_in_edit(name) != name;
        if (is_served && to_text(value) == to_text(lookup(served.properties, name))) {
            continue;
        }
        if (!is_read_only(name)) {
            edit.values.emplace_back(name_in_edit(name), value);
        } else if (!is_unit && !is_null(value)) {
            refuse("{} follows from the code, and cannot be changed", name);
        }
    }
    if (feature.id && is_null(lookup(edit.values, "code"))) {
        assign(edit.values, "code", *feature.id);
    }
    return edit;
}

registry::AssetEdit FeatureEdits::to_replace(const std::string& code, decode::JsonFeature feature) const {
    const auto remove_if_left_out = [&](const std::string& name) {
        assign(feature.properties, name, Value(lookup(feature.properties, name)));
    };
    for (const Field& field : registry::asset_schema(assets_).fields) {
        remove_if_left_out(field.name);
    }
    for (const auto& [served, stored] : extra_names_) {
        if (is_null(lookup(feature.properties, "extra." + stored))) {
            remove_if_left_out(served);
        }
    }
    feature.geometry = feature.geometry.value_or(Geometry());
    return to_update(code, feature);
}

}  // namespace didban::services
