#include "layers/fields.hpp"
#include "layers/sources.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

const std::vector<Field>& fields_of_mmsi() {
    static const std::vector<Field> fields = code_fields({"mmsi_type", "mid", "foreign"});
    return fields;
}

void read_vessels(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                  FeatureSink& sink) {
    sink.begin(schema);
    const store::Selection& selection = query.selection;
    context.store.history().for_each_vessel([&](const fleet::Vessel& vessel) {
        const std::optional<Position> position =
            vessel.fix ? std::optional(vessel.fix->position) : std::nullopt;
        const Time seen = vessel.fix ? vessel.fix->time : vessel.heard;
        if (vessel.mmsi < query.start || !selection.wants(vessel.mmsi) || !selection.wants(position) ||
            !selection.period.contains(seen)) {
            return;
        }
        const decode::VesselReport& details = vessel.details;
        std::vector<Value> values = code_values(fields_of_mmsi(), vessel.mmsi, context.standards);
        add_fix_values(vessel.fix, values);
        values.insert(values.end(),
                      {value_or_null(details.name), value_or_null(details.call_sign),
                       value_or_null<std::int64_t>(details.ship_type),
                       value_or_null<std::int64_t>(details.navigation_status), value_or_null(vessel.beacon),
                       vessel.heard, !position || context.now - seen > context.rules.stale_after});
        sink.identify(vessel.mmsi);
        sink.add(position ? Geometry(*position) : Geometry(), values);
    });
}

}  // namespace

Layer maritime_layer() {
    const std::vector<Field> own{{"name", text, "As the station sends it"},
                                 {"call_sign", text, "As the station sends it"},
                                 {"ship_type", integer, "The AIS number of the type of ship"},
                                 {"navigation_status", integer, "The AIS number of the navigation status"},
                                 {"beacon", text, "For a distress beacon: active or test"},
                                 {"heard", time, "When the station last said anything"},
                                 {"stale", boolean, "True when the position is old, or there is none"}};
    return {{"maritime", "Vessels, coast stations, aids to navigation and beacons that are not units",
             GeometryType::point, fields_of_mmsi() + fix_fields() + own},
            read_vessels};
}

}  // namespace didban::layers
