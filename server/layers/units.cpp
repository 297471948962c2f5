#include "layers/units.hpp"

#include <map>

#include "layers/sources.hpp"
#include "layers/travel.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

const std::vector<Field>& fields_of_code() {
    static const std::vector<Field> fields =
        code_fields({"province", "province_name", "municipality", "municipality_name", "class", "class_name",
                     "number", "region", "region_name", "zone", "base", "centre_name", "unit_type"});
    return fields;
}

std::vector<Field> live_fields() {
    return {
        {"registered", boolean, "False for a code or device that was heard but never registered"},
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
        {"manual", boolean, "True when a dispatcher placed the unit by hand"},
        {"status_inferred", boolean, "True when no person gave the status, and it was worked out from GPS"}};
}

std::map<std::string, std::string> bound_devices(const LayerContext& context) {
    std::map<std::string, std::string> devices;
    for (const registry::Binding& binding : context.store.assets().bindings()) {
        if (binding.period.contains(context.now)) {
            std::string& list = devices[binding.unit];
            list += (list.empty() ? "" : ";") + binding.device;
        }
    }
    return devices;
}

void read_units(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                FeatureSink& sink) {
    const ExtraColumns extra(schema, context.store.assets(), registry::AssetLayer::units);
    sink.begin(extra.schema());
    for (const UnitView& unit : read_unit_views(context, extra)) {
        if (is_selected(unit, query)) {
            add_unit(unit, context.now, context.rules, sink);
        }
    }
}

std::shared_ptr<const UnitDetails> details_of(const fleet::UnitRecord& record, const registry::Asset& asset,
                                              const std::string& devices, const ExtraColumns& extra,
                                              const Standards& standards) {
    UnitDetails details{record.code, record.registered, record.retired, devices,
                        code_values(fields_of_code(), record.code, standards)};
    for (const Field& field : registry::asset_schema(registry::AssetLayer::units).fields) {
        details.leading.push_back(lookup(asset.fields, field.name));
    }
    extra.add_values(asset, details.extra);
    details.capability = dispatch::capability_of(record, asset, standards);
    return std::make_shared<const UnitDetails>(std::move(details));
}

}  // namespace

std::vector<UnitView> read_unit_views(const LayerContext& context, const ExtraColumns& extra) {
    std::map<std::string, std::string> devices = bound_devices(context);
    std::map<fleet::UnitId, store::CurrentStatus> statuses = context.store.history().current_statuses();
    std::vector<store::TrackedUnit> units = context.store.history().units();
    std::vector<UnitView> views;
    views.reserve(units.size());
    const auto add = [&](const registry::Asset& asset) {
        const auto& [record, last_position] = units.at(views.size());
        views.push_back({record.id, details_of(record, asset, devices[record.code], extra, context.standards),
                         last_position, statuses[record.id]});
    };
    // `units` and the registry are both in order of code, but `units` also has the unregistered ones in
    // between.
    context.store.assets().for_each(registry::AssetLayer::units, [&](const registry::Asset& asset) {
        while (!units.at(views.size()).record.registered) {
            add({});
        }
        add(asset);
    });
    while (views.size() < units.size()) {
        add({});
    }
    return views;
}

std::vector<UnitView> read_unit_views(const LayerContext& context) {
    return read_unit_views(context, {{}, context.store.assets(), registry::AssetLayer::units});
}

void add_unit_state(const UnitView& view, std::vector<dispatch::UnitState>& states) {
    if (!view.details->retired) {
        states.push_back({view.id, &view.details->capability, &view.last_position, view.status.status,
                          view.status.is_inferred, view.status.since});
    }
}

std::vector<dispatch::UnitState> unit_states(const std::vector<UnitView>& views) {
    std::vector<dispatch::UnitState> states;
    for (const UnitView& view : views) {
        add_unit_state(view, states);
    }
    return states;
}

dispatch::AdviceContext advice_context(const LayerContext& context) {
    Travel travel = travel_at(context, context.now);
    dispatch::AdviceContext advice{context.store.assets(),  context.store.incidents(),
                                   std::move(travel.roads), context.standards,
                                   context.rules,           context.now};
    advice.rules.dispatch = std::move(travel.rules);
    return advice;
}

UnitView view_of_new_unit(fleet::UnitId id, const LayerContext& context, const ExtraColumns& extra) {
    return {id, details_of({id, context.store.history().unit_code(id)}, {}, "", extra, context.standards)};
}

bool is_selected(const UnitView& unit, const LayerQuery& query) {
    const auto& [marker, newest, heard, doubt, telemetry] = unit.last_position;
    const store::Selection& selection = query.selection;
    // An unregistered device with nothing to show is hidden. Its fixes have been moved to the unit that it
    // was bound to.
    const bool exists = unit.details->registered || marker || heard || doubt != fleet::Quality::good;
    return exists && !unit.details->retired && !(unit.details->code < query.start) &&
           selection.wants(unit.details->code) &&
           selection.wants(marker ? std::optional(marker->position) : std::nullopt) &&
           (selection.period == Period{} || (marker && selection.period.contains(marker->time)));
}

void add_unit(const UnitView& unit, Time now, const fleet::Rules& rules, FeatureSink& sink) {
    const UnitDetails& details = *unit.details;
    const auto& [marker, newest, heard, doubt, telemetry] = unit.last_position;
    // The vector is kept between calls, so that the memory of its strings is reused.
    thread_local std::vector<Value> values;
    values = details.leading;
    // The crew is the last of the registry's fields. The crew that the unit last reported replaces it.
    if (unit.status.crew) {
        values.back() = text_or_null(*unit.status.crew);
    }
    add_fix_values(marker, values);
    const Duration age = marker ? std::max(now - marker->time, Duration(0)) : Duration::max();
    const bool has_report = marker || doubt != fleet::Quality::good;
    values.insert(values.end(),
                  {details.registered, text_or_null(details.devices), unit.status.status,
                   value_or_null(unit.status.since), age > rules.stale_after,
                   marker ? Value(std::floor(to_seconds(age))) : Value(), value_or_null(heard),
                   std::string(fleet::grade_of(has_report ? doubt : fleet::Quality::no_fix)),
                   text_or_null(fleet::reason_of(doubt)), marker && marker->quality == fleet::Quality::manual,
                   unit.status.is_inferred});
    add_telemetry_values(telemetry, values);
    values.insert(values.end(), details.extra.begin(), details.extra.end());
    sink.identify(details.code);
    sink.add(marker ? Geometry(marker->position) : Geometry(), values);
}

Layer units_layer() {
    LayerSchema schema = registry::asset_schema(registry::AssetLayer::units);
    schema.fields = fields_of_code() + schema.fields + fix_fields() + live_fields() + telemetry_fields();
    return {schema, read_units, registry::AssetLayer::units};
}

}  // namespace didban::layers
