#include "layers/fields.hpp"
#include "layers/sources.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

void read_events(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                 FeatureSink& sink) {
    sink.begin(schema);

    context.store.history().for_each_event(
        query.selection, whole_number(query.start.value_or("")).value_or(0), [&](const fleet::Event& event) {
            if (query.all_qualities || !event.withdrawn) {
                add_event(event, sink);
            }
        });
}

}  // namespace

void add_event(const fleet::Event& event, FeatureSink& sink) {
    sink.identify(std::to_string(event.id));
    sink.add(event.position ? Geometry(*event.position) : Geometry(), fleet::event_values(event));
}

Layer events_layer() {
    return {
        {"events", "What happened to units, in order of time", GeometryType::point, fleet::event_fields()},
        read_events};
}

}  // namespace didban::layers
