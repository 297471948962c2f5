#include "layers/closures.hpp"

#include "store/repositories/closures.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

const std::vector<Field>& closure_fields() {
    static const std::vector<Field> fields{{"code", text, "The closure's number, which is never reused"},
                                           {"kind", text, "street or area"},
                                           {"state", text, "planned, active or ended"},
                                           {"street", text, "The name of the street, if it is known"},
                                           {"reason", text, "As the dispatcher wrote it"},
                                           {"from", time, "When the road closes"},
                                           {"to", time, "When it opens again; null until further notice"},
                                           {"actor", text, "Who entered the closure"},
                                           {"created", time, "When it was entered"}};
    return fields;
}

std::string closure_state(const routing::Closure& closure, Time now) {
    if (closure.has_ended(now)) {
        return "ended";
    }
    return closure.is_active(now) ? "active" : "planned";
}

std::vector<Value> closure_values(const routing::Closure& closure, Time now) {
    return {std::to_string(closure.id),
            closure.shape.lines.empty() ? "area" : "street",
            closure_state(closure, now),
            text_or_null(closure.street),
            text_or_null(closure.reason),
            closure.from,
            value_or_null(closure.to),
            closure.actor,
            closure.created};
}

void read_closures(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                   FeatureSink& sink) {
    sink.begin(schema);
    const store::Selection& selection = query.selection;
    // A map must not show an open road as closed, so ended closures appear only when a period is asked for.
    const Period period = selection.period == Period() ? Period{context.now} : selection.period;
    const std::int64_t first_id = whole_number(query.start.value_or("")).value_or(0);
    for (const routing::Closure& closure : context.store.closures().during(period)) {
        const std::string code = std::to_string(closure.id);
        if (closure.id >= first_id && selection.wants(code) &&
            (!selection.box || selection.box->intersects(routing::bounds_of(closure.shape)))) {
            sink.identify(code);
            sink.add(closure.shape.area, closure_values(closure, context.now));
        }
    }
}

}  // namespace

Layer closures_layer() {
    return {{"closures", "Streets and areas that are closed now, or will be", GeometryType::polygon,
             closure_fields()},
            read_closures};
}

Properties closure_properties(const routing::Closure& closure, Time now) {
    return named(closure_fields(), closure_values(closure, now));
}

}  // namespace didban::layers
