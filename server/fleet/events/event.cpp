#include "fleet/events/event.hpp"

namespace didban::fleet {

const std::vector<Field>& event_fields() {
    using enum FieldType;
    static const std::vector<Field> fields{
        {"event_id", integer, "Grows with each event, and is never reused"},
        {"time", time, "When it happened"},
        {"kind", text, "What happened; docs/dispatcher/events.md lists the kinds"},
        {"code", text, "The unit or vessel; null for the whole fleet"},
        {"subject", text, "The zone, station, hospital or radio code"},
        {"alert", boolean, "Whether it calls for a dispatcher's attention"},
        {"message_fa", text, "In Persian"},
        {"message_en", text, "In English"},
        {"acknowledged", time, "When a dispatcher acknowledged it"},
        {"late", boolean, "True if it became known over two minutes after it happened"},
        {"withdrawn", boolean,
         "True if later fixes showed that it did not happen; listed only with quality=all"}};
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
            value_or_null(event.acknowledged),
            event.late,
            event.withdrawn};
}

Properties event_properties(const Event& event) {
    Properties properties = named(event_fields(), event_values(event));
    properties.emplace_back("lat", event.position ? Value(event.position->lat.degrees()) : Value());
    properties.emplace_back("lon", event.position ? Value(event.position->lon.degrees()) : Value());
    return properties;
}

}  // namespace didban::fleet
