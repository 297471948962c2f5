#include "core/text.hpp"
#include "layers/fields.hpp"
#include "layers/sources.hpp"

namespace didban {
namespace {

using enum FieldType;

const std::vector<Field>& event_fields() {
    static const std::vector<Field> fields{
        {"event_id", integer, "Grows with each event, and is never reused"},
        {"time", time, "When it happened"},
        {"kind", text, "What happened; docs/events.md lists the kinds"},
        {"code", text, "The unit or vessel; null for the whole fleet"},
        {"subject", text, "The zone, station, hospital or radio code"},
        {"alert", boolean, "Whether it calls for a dispatcher's attention"},
        {"message_fa", text, "In Persian"},
        {"message_en", text, "In English"},
        {"acknowledged", time, "When a dispatcher acknowledged it"}};
    return fields;
}

std::vector<Value> event_values(const Event& event) {
    return {event.id,
            event.time,
            event.kind,
            text_or_null(event.code),
            text_or_null(event.subject),
            event.alert,
            event.message.fa,
            event.message.en,
            value_or_null(event.acknowledged)};
}

void read_events(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                 FeatureSink& sink) {
    sink.begin(schema);

    context.store.archive().for_each_event(query.selection,
                                           whole_number(query.start.value_or("")).value_or(0),
                                           [&](const Event& event) { add_event(event, sink); });
}

}  // namespace

void add_event(const Event& event, FeatureSink& sink) {
    sink.identify(std::to_string(event.id));
    sink.add(event.position ? Geometry(*event.position) : Geometry(), event_values(event));
}

Layer events_layer() {
    return {{"events", "What happened to units, in order of time", GeometryType::point, event_fields()},
            read_events};
}

Properties event_properties(const Event& event) {
    Properties properties = named(event_fields(), event_values(event));
    properties.emplace_back("lat", event.position ? Value(event.position->lat.degrees()) : Value());
    properties.emplace_back("lon", event.position ? Value(event.position->lon.degrees()) : Value());
    return properties;
}

}  // namespace didban
