#include "layers/sources.hpp"
#include "layers/travel.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

const std::vector<Field>& incident_fields() {
    static const std::vector<Field> fields{
        {"code", text, "The incident's number, which is never reused"},
        {"state", text, "open or closed"},
        {"time", time, "When the call came"},
        {"priority", integer, "1 is the most urgent"},
        {"scenario", text, "The row of the dispatch protocol"},
        {"title_fa", text, "The scenario in Persian"},
        {"title_en", text, "The scenario in English"},
        {"facts", text, "What the caller said, separated by commas"},
        {"address", text, "As the dispatcher wrote it"},
        {"note", text, "A public remark. Private notes are never in a layer"},
        {"units", text, "The codes of the units that were sent, separated by ;"},
        {"units_active", integer, "How many of them are still on it"},
        {"dispatched", time, "When the first unit was sent"},
        {"on_scene", time, "When the first unit arrived"},
        {"response_s", real, "Seconds from the call to that arrival"},
        {"station", text, "The station of that unit"},
        {"closed", time, "When it was closed"},
        {"needs_unit", boolean,
         "True when a unit broke down or was diverted and none was sent since, or all left before arriving"}};
    return fields;
}

std::vector<Value> incident_values(const dispatch::Incident& incident, const Standards& standards) {
    const Bilingual title = dispatch::scenario_title(incident.call.scenario, standards);
    const auto& sent = incident.assignments;
    std::vector<std::string> codes;
    std::ranges::transform(sent, std::back_inserter(codes), &dispatch::Assignment::code);
    const dispatch::Assignment* first = incident.first_to_arrive();
    return {std::to_string(incident.id),
            incident.closed ? "closed" : "open",
            incident.called,
            std::int64_t{incident.priority},
            incident.call.scenario,
            title.fa,
            title.en,
            text_or_null(incident.call.facts),
            text_or_null(incident.address),
            text_or_null(incident.note),
            text_or_null(join(codes, ";")),
            std::int64_t{std::ranges::count(sent, std::optional<Time>(), &dispatch::Assignment::ended)},
            sent.empty() ? Value() : Value(sent.front().dispatched),
            first != nullptr ? Value(*first->arrived()) : Value(),
            value_or_null(incident.response_s()),
            first != nullptr ? text_or_null(first->station) : Value(),
            value_or_null(incident.closed),
            incident.needs_unit()};
}

const std::vector<Field>& progress_fields() {
    static const std::vector<Field> fields{
        {"outcome", text, "How it ended, if the dispatcher said so"},
        {"calls", integer, "How many calls reported it"},
        {"waiting_since", time, "Since when it has waited for a unit; null if it does not wait"},
        {"hospital", text, "The code of the hospital that was chosen"},
        {"units_dispatched", integer, "How many units were sent and have not set out"},
        {"units_en_route", integer, "How many units are on their way"},
        {"units_on_scene", integer, "How many units are at the scene"},
        {"units_transporting", integer, "How many units carry a patient"},
        {"units_at_hospital", integer, "How many units are at a hospital"}};
    return fields;
}

std::vector<Value> progress_values(const dispatch::Incident& incident) {
    const std::optional<dispatch::Hospital> hospital = incident.any_hospital();
    std::vector<Value> values{text_or_null(incident.outcome), std::int64_t{incident.calls},
                              value_or_null(incident.waiting_since()),
                              hospital ? Value(hospital->code) : Value()};
    for (const std::string_view state :
         {"dispatched", "en_route", "on_scene", "transporting", "at_hospital"}) {
        values.emplace_back(
            std::int64_t{std::ranges::count_if(incident.assignments, [&](const dispatch::Assignment& unit) {
                return unit.progress().state == state;
            })});
    }
    return values;
}

const std::vector<Field>& all_incident_fields() {
    static const std::vector<Field> fields = incident_fields() + next_arrival_fields() + progress_fields();
    return fields;
}

std::vector<Value> all_incident_values(const dispatch::Incident& incident,
                                       const dispatch::ArrivalEstimates& estimates,
                                       const Standards& standards) {
    std::vector<Value> values = incident_values(incident, standards);
    std::ranges::move(next_arrival_values(incident, estimates), std::back_inserter(values));
    std::ranges::move(progress_values(incident), std::back_inserter(values));
    return values;
}

void read_incidents(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                    FeatureSink& sink) {
    sink.begin(schema);
    const store::Selection& selection = query.selection;
    // The positions are read only if some unit is on its way.
    std::vector<store::TrackedUnit> units;
    const auto last_position_of = [&](fleet::UnitId id) {
        if (units.empty()) {
            units = context.store.history().units();
        }
        const auto found =
            std::ranges::find(units, id, [](const store::TrackedUnit& unit) { return unit.record.id; });
        return found == units.end() ? fleet::LastPosition() : found->last_position;
    };
    context.store.incidents().for_each(
        selection.period, whole_number(query.start.value_or("")).value_or(0), query.state == "open",
        [&](const dispatch::Incident& incident) {
            const bool is_named =
                selection.wants(std::to_string(incident.id)) ||
                std::ranges::any_of(incident.assignments, [&](const dispatch::Assignment& sent) {
                    return selection.wants(sent.code);
                });
            if (is_named && selection.wants(incident.call.position) &&
                (query.state != "closed" || incident.closed)) {
                sink.identify(std::to_string(incident.id));
                sink.add(incident.call.position,
                         all_incident_values(incident, estimate_arrivals(context, incident, last_position_of),
                                             context.standards));
            }
        });
}

}  // namespace

Layer incidents_layer() {
    return {{"incidents", "Incidents, open and closed", GeometryType::point, all_incident_fields()},
            read_incidents};
}

Properties incident_properties(const dispatch::Incident& incident,
                               const dispatch::ArrivalEstimates& estimates, const Standards& standards) {
    return named(all_incident_fields(), all_incident_values(incident, estimates, standards));
}

}  // namespace didban::layers
