#include "services/dispatch/incident_json.hpp"

#include "codes/terms.hpp"
#include "dispatch/incidents/timers.hpp"
#include "dispatch/incidents/wording.hpp"
#include "geo/geodesy.hpp"
#include "layers/sources.hpp"
#include "services/dispatch/dispatch_json.hpp"
#include "services/dispatch/json_parts.hpp"

namespace didban::services {
namespace {

/// A replay begins this long before the call, to show where the units were.
constexpr Duration replay_lead = std::chrono::minutes(1);

/// Writes `name`_fa and `name`_en. They are null if the text is empty.
void write_words(JsonWriter& json, const std::string& name, const Bilingual& text) {
    json.member(name + "_fa", text_or_null(text.fa)).member(name + "_en", text_or_null(text.en));
}

void write_replay_period(JsonWriter& json, Time start, Time end) {
    json.key("replay").object({{"from", start - replay_lead}, {"to", std::max(start, end)}});
}

/// The members are null for a unit that is not on its way, or whose time is not known.
Properties arrival_properties(const dispatch::ArrivalEstimates& estimates, std::int64_t assignment) {
    const auto found = estimates.find(assignment);
    if (found == estimates.end()) {
        return {{"eta_s", {}}, {"eta_p90_s", {}}, {"distance_m", {}}, {"basis", {}}, {"eta_unsure", {}}};
    }
    Properties properties = journey_properties(found->second.journey);
    properties.emplace_back("eta_unsure", found->second.is_uncertain);
    return properties;
}

void write_assignment(JsonWriter& json, const dispatch::Assignment& unit,
                      const std::vector<dispatch::Timer>& overdue, Time now) {
    using enum dispatch::Assignment::Step;
    const dispatch::Progress progress = unit.progress();
    json.members({{"code", unit.code},
                  {"role", text_or_null(unit.role)},
                  {"stage", std::int64_t{unit.stage}},
                  {"station", text_or_null(unit.station)},
                  {"recommended", unit.was_recommended},
                  {"crew", value_or_null(unit.crew)},
                  {"crew_at_dispatch", value_or_null(unit.crew_at_dispatch)},
                  {"state", std::string(progress.state)},
                  {"state_since", progress.since},
                  {"dispatched", unit.dispatched},
                  {"received", value_or_null(unit.steps[received])},
                  {"acknowledged", value_or_null(unit.answered())},
                  {"en_route", value_or_null(unit.set_out())},
                  {"on_scene", value_or_null(unit.arrived())},
                  {"transporting", value_or_null(unit.steps[transporting])},
                  {"at_hospital", value_or_null(unit.first_of(at_hospital, seen_at_hospital))},
                  {"out_of_service", value_or_null(unit.steps[out_of_service])},
                  {"diverted", value_or_null(unit.steps[diverted])},
                  {"clear", value_or_null(unit.is_imported() ? unit.steps[clear] : unit.ended())}});
    write_words(json, "role", term("role", unit.role));
    dispatch::write_hospital(json, unit.hospital);
    write_replay_period(json, unit.dispatched, unit.ended().value_or(now));
    json.key("overdue").begin_array();
    for (const dispatch::Timer& timer : overdue) {
        if (!timer.code.empty() && timer.key.cause == unit.id) {
            json.text(timer.key.kind);
        }
    }
    json.end_array();
}

/// Writes the members that everybody may see, except the timeline.
void write_incident(JsonWriter& json, const dispatch::Incident& incident,
                    const dispatch::ArrivalEstimates& estimates, const Workspace& workspace, Time now) {
    Properties properties = layers::incident_properties(incident, estimates, workspace.standards);
    std::erase_if(properties, [](const auto& property) { return property.first == "units"; });
    json.member("id", incident.id).members(properties).members(place_of(incident.call.position));
    json.member("extra", text_or_null(incident.call.extra))
        .member("stages", text_or_null(dispatch::stages_text(incident.call.stages)));
    write_words(json, "facts", dispatch::describe_facts(incident.call.facts));
    write_words(json, "extra", dispatch::describe_needs(incident.call.extra));
    write_words(json, "outcome", term("outcome", incident.outcome));
    const std::optional<dispatch::Hospital> hospital = incident.any_hospital();
    json.member("hospital_name", hospital ? Value(hospital->title()) : Value());

    std::vector<dispatch::Timer> overdue =
        dispatch::running_timers(incident, workspace.settings.rules.timers, workspace.standards);
    std::erase_if(overdue, [&](const dispatch::Timer& timer) { return timer.due() > now; });
    const std::optional<Time> waiting_since = incident.waiting_since();
    json.member("waiting_s",
                waiting_since ? Value(std::max(0.0, std::floor(to_seconds(now - *waiting_since)))) : Value());
    json.member("overdue", std::ranges::count(overdue, "", &dispatch::Timer::code) > 0);
    write_replay_period(json, incident.called, incident.closed.value_or(now));
    write_each(json, "units", incident.assignments, [&](const dispatch::Assignment& unit) {
        write_assignment(json, unit, overdue, now);
        json.members(arrival_properties(estimates, unit.id));
    });
}

void write_callers_and_notes(JsonWriter& json, dispatch::CallRecord record) {
    const dispatch::Caller first = record.first_caller();
    json.member("caller_name", text_or_null(first.name)).member("caller_phone", text_or_null(first.phone));
    std::erase_if(record.callers,
                  [](const dispatch::Caller& caller) { return caller.name.empty() && caller.phone.empty(); });
    write_each(json, "callers", record.callers, [&](const dispatch::Caller& caller) {
        json.members({{"name", text_or_null(caller.name)},
                      {"phone", text_or_null(caller.phone)},
                      {"actor", text_or_null(caller.actor)},
                      {"time", caller.time}});
    });
    write_each(json, "notes", record.notes, [&](const dispatch::Note& note) {
        json.members(
            {{"id", note.id}, {"text", note.text}, {"actor", text_or_null(note.actor)}, {"time", note.time}});
    });
}

}  // namespace

std::string to_json(const IncidentRecord& record, const IncidentExtras& extras, const Workspace& workspace,
                    Time now) {
    std::string text;
    JsonWriter json(text);
    write_incident(json.begin_object(), record.incident, extras.estimates, workspace, now);
    write_each(json, "timeline", dispatch::timeline(record.incident, record.log_entries),
               [&](const dispatch::TimelineEntry& entry) {
                   json.members({{"time", entry.time},
                                 {"kind", entry.kind},
                                 {"code", text_or_null(entry.code)},
                                 {"source", entry.source},
                                 {"actor", text_or_null(entry.actor)},
                                 {"crew", value_or_null(entry.crew)},
                                 {"detail", text_or_null(entry.detail)}});
                   write_words(json, "detail", dispatch::describe_detail(entry, workspace.standards));
               });
    if (extras.shows_call_record) {
        write_callers_and_notes(json, record.call_record);
    }
    if (extras.warnings) {
        write_warnings(json, *extras.warnings);
    }
    json.end_object();
    return text;
}

std::string to_json(const dispatch::Queue& queue, const Workspace& workspace, Time now) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("time", now).member("open", static_cast<std::int64_t>(queue.open));
    write_each(json, "incidents", queue.entries, [&](const dispatch::QueueEntry& entry) {
        write_incident(json, entry.incident, {}, workspace, now);
        write_each(json, "missing", entry.missing, [&](const dispatch::MissingUnits& missing) {
            json.members({{"role", missing.role},
                          {"count", std::int64_t{missing.count}},
                          {"free", std::int64_t{missing.free}}});
            write_bilingual(json, "title", missing.title);
        });
        json.member("unit_free",
                    std::ranges::any_of(entry.missing, [](const dispatch::MissingUnits& missing) {
                        return missing.free > 0;
                    }));
    });
    json.end_object();
    return text;
}

std::string to_json(const IncidentPage& page, const std::optional<Position>& near,
                    const Standards& standards) {
    std::string text;
    JsonWriter json(text);
    write_summaries(json.begin_object(), "incidents", page.incidents, near, standards);
    json.member("next", page.has_more ? Value(std::to_string(page.incidents.back().id)) : Value())
        .end_object();
    return text;
}

void write_summaries(JsonWriter& json, std::string_view name,
                     const std::vector<dispatch::Incident>& incidents, const std::optional<Position>& near,
                     const Standards& standards) {
    write_each(json, name, incidents, [&](const dispatch::Incident& incident) {
        Properties properties = layers::incident_properties(incident, {}, standards);
        std::erase_if(properties, [](const auto& property) { return property.first.starts_with("eta_"); });
        json.member("id", incident.id).members(properties).members(place_of(incident.call.position));
        write_words(json, "outcome", term("outcome", incident.outcome));
        json.member("distance_m",
                    near ? Value(std::round(distance_m(*near, incident.call.position))) : Value());
    });
}

}  // namespace didban::services
