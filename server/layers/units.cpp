#include <map>

#include "layers/fields.hpp"
#include "layers/sources.hpp"

namespace didban {
namespace {

using enum FieldType;

const std::vector<Field>& fields_of_code() {
    static const std::vector<Field> fields =
        code_fields({"province", "province_name", "municipality", "municipality_name", "class", "class_name",
                     "number", "region", "region_name", "zone", "base", "centre_name", "unit_type"});
    return fields;
}

std::vector<Field> live_fields() {
    return {{"registered", boolean, "False for a code or device that was heard but never registered"},
            {"device", text, "The devices bound to the unit now, separated by ;"},
            {"status", text,
             "unknown, at_base, available, dispatched, en_route, on_scene, transporting, at_hospital or "
             "out_of_service"},
            {"status_time", time, "Since when the status has held"},
            {"stale", boolean, "True when the position is old, or there is none"},
            {"age_s", real, "Seconds since the position was taken"},
            {"heard", time, "When the tracker last said anything"},
            {"quality", text, "Of the tracker's latest word: good, corrected, suspect or no_fix"},
            {"reason", text, "Why that word is corrected or suspect"},
            {"manual", boolean, "True when a dispatcher placed the unit by hand"}};
}

std::map<std::string, std::string> bound_devices(const LayerContext& context) {
    std::map<std::string, std::string> devices;
    for (const Binding& binding : context.store.assets().bindings()) {
        if (binding.period.contains(context.now)) {
            std::string& list = devices[binding.unit];
            list += (list.empty() ? "" : ";") + binding.device;
        }
    }
    return devices;
}

bool is_selected(const TrackedUnit& unit, const Selection& selection) {
    const std::optional<Fix>& marker = unit.sighting.marker;
    // An unregistered one with nothing to show is a device whose fixes a unit has claimed.
    const bool exists =
        unit.record.registered || marker || unit.sighting.heard || unit.sighting.doubt != Quality::good;
    return exists && !unit.record.retired && selection.wants(unit.record.code) &&
           selection.wants(marker ? std::optional(marker->position) : std::nullopt) &&
           (selection.period == Period{} || (marker && selection.period.contains(marker->time)));
}

void read_units(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                FeatureSink& sink) {
    AssetStore& assets = context.store.assets();
    const ExtraColumns extra(schema, assets, AssetLayer::units);
    sink.begin(extra.schema());
    std::map<std::string, std::string> devices = bound_devices(context);
    for (const TrackedUnit& unit : context.store.archive().units()) {
        if (!is_selected(unit, query.selection)) {
            continue;
        }
        const auto& [record, sighting] = unit;
        const std::optional<Fix>& marker = sighting.marker;
        const CurrentStatus status = context.store.archive().current_status(record.id);
        Asset asset = record.registered ? assets.find(AssetLayer::units, record.code).value() : Asset();
        if (status.crew) {
            assign(asset.fields, "crew", text_or_null(*status.crew));
        }
        std::vector<Value> values = code_values(fields_of_code(), record.code, context.standards);
        for (const Field& field : asset_schema(AssetLayer::units).fields) {
            values.push_back(lookup(asset.fields, field.name));
        }
        add_fix_values(marker, values);
        const Duration age = marker ? std::max(context.now - marker->time, Duration(0)) : Duration::max();
        const bool has_word = marker || sighting.doubt != Quality::good;
        values.insert(values.end(), {record.registered, text_or_null(devices[record.code]), status.status,
                                     value_or_null(status.since), age > context.rules.stale_after,
                                     marker ? Value(to_seconds(age)) : Value(), value_or_null(sighting.heard),
                                     std::string(grade_of(has_word ? sighting.doubt : Quality::no_fix)),
                                     text_or_null(reason_of(sighting.doubt)),
                                     marker && marker->quality == Quality::manual});
        extra.add_values(asset, values);
        sink.add(marker ? Geometry(marker->position) : Geometry(), values);
    }
}

}  // namespace

Layer units_layer() {
    LayerSchema schema = asset_schema(AssetLayer::units);
    schema.fields = fields_of_code() + schema.fields + fix_fields() + live_fields();
    return {schema, read_units};
}

}  // namespace didban
