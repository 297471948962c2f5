#include "api/incident_request.hpp"
#include "api/served_layer.hpp"
#include "codes/persian.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/dispatch/dispatch_json.hpp"
#include "services/dispatch/hospitals.hpp"
#include "services/dispatch/incident_json.hpp"
#include "util/hash.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

using Warnings = std::optional<std::vector<Bilingual>>;

/// Callers and notes are hidden from viewers.
bool may_see_call_records(const http::Request& request, const Services& services) {
    return services.authenticator.identify(request).role >= access::Role::dispatcher;
}

http::Response describe(const services::IncidentRecord& record, const Services& services,
                        bool shows_call_record, const Warnings& warnings = {}) {
    const services::IncidentExtras extras{services.dispatch.estimate_arrivals(record.incident),
                                          shows_call_record, warnings};
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = services::to_json(record, extras, services.workspace, clock_now())};
}

/// Runs `work` on the incident that the path names, and replies with the incident as it is afterwards. Only
/// routes for dispatchers may use it.
http::Response act_on(const http::Request& request, const Services& services,
                      const std::function<void(dispatch::Dispatcher&, dispatch::Incident)>& work,
                      const Warnings& warnings = {}) {
    services::IncidentRecord record;
    services.dispatch.act(request.actor,
                          [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
                              work(dispatcher, services::find_incident(incidents, request.segments[3]));
                              record = services::find_incident_record(incidents, request.segments[3]);
                          });
    return describe(record, services, true, warnings);
}

std::string request_key_of(const IncidentRequest& body, const http::Request& request) {
    return printable(body.has("request_id") ? body.text("request_id") : request.header("Idempotency-Key"),
                     200);
}

/// Call it before the units are sent, because sending changes their status.
std::vector<Bilingual> warnings_about(const dispatch::Order& order, std::int64_t incident,
                                      const Services& services) {
    std::vector<std::string> codes;
    std::ranges::transform(order.units, std::back_inserter(codes), &dispatch::Choice::code);
    std::vector<Bilingual> warnings;
    for (const dispatch::Readiness& unit : services.dispatch.readiness(codes, incident)) {
        for (const dispatch::Readiness::Warning& warning : unit.warnings) {
            if (warning.reason != "on_incident") {
                warnings.push_back(warning.text);
            }
        }
    }
    return warnings;
}

/// Reads the units to send. A client may also say which recommendation its dispatcher saw, because units move
/// and a new recommendation could differ.
dispatch::Order order_of(const IncidentRequest& body, const dispatch::Incident& incident,
                         const Services& services) {
    dispatch::Order order{body.choices("units"), body.choices("recommended"), body.text("reason"),
                          body.flag("divert")};
    for (dispatch::Choice& choice : order.recommended) {
        choice.code = registry::identify(choice.code, services.workspace.standards).key;
    }
    if (!order.units.empty() && !body.has("recommended")) {
        order.recommended = services.dispatch.recommended(incident.call, incident.id);
    }
    return order;
}

http::Response recommendation(const http::Request& request, const Services& services) {
    const std::optional<std::string> number = request.parameter("incident");
    const std::optional<dispatch::Incident> incident =
        number ? std::optional(services.dispatch.read_incident(*number).incident) : std::nullopt;
    const dispatch::Call call =
        call_from_query(request.query, incident ? std::optional(incident->call) : std::nullopt);
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = services::to_json(services.dispatch.advise(call, incident ? incident->id : 0),
                                      services.workspace.standards)};
}

http::Response scenarios(const http::Request& /*request*/, const Services& services) {
    return {.body = services::scenarios_json(dispatch::all_scenarios(services.workspace.standards),
                                             services.dispatch.common_scenarios())};
}

http::Response show_queue(const http::Request& /*request*/, const Services& services) {
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = services::to_json(services.dispatch.queue(), services.workspace, clock_now())};
}

http::Response check_units(const http::Request& request, const Services& services) {
    std::vector<std::string> codes;
    std::int64_t incident = 0;
    for (const auto& [name, value] : request.query) {
        if (name == "unit") {
            codes.push_back(value);
        } else if (name == "incident") {
            incident = services.dispatch.read_incident(value).incident.id;
        } else if (name != "_") {
            refuse("there is no parameter '{}'; {}", printable(name), suggest(name, {"unit", "incident"}));
        }
    }
    if (codes.empty() || codes.size() > dispatch::Dispatcher::most_units) {
        refuse("give from 1 to {} units, each as unit=CODE", dispatch::Dispatcher::most_units);
    }
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = services::to_json(services.dispatch.readiness(codes, incident))};
}

http::Response search_incidents(const http::Request& request, const Services& services) {
    dispatch::IncidentFilter filter = filter_from_query(request.query, services.workspace.standards);
    filter.searches_call_record = may_see_call_records(request, services);
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = services::to_json(services.dispatch.search(filter), filter.near,
                                      services.workspace.standards)};
}

http::Response open_incident(const http::Request& request, const Services& services) {
    const IncidentRequest body(
        request.body,
        {"scenario", "lat", "lon", "facts", "extra", "stages", "priority", "address", "note", "time", "units",
         "recommended", "reason", "request_id", "caller_name", "caller_phone", "notes", "divert"});
    dispatch::Incident incident{.called = clock_now()};
    body.apply_to(incident);
    const dispatch::Order order = order_of(body, incident, services);
    const dispatch::CallDetails details = body.call_details();
    const dispatch::RequestMark mark{request_key_of(body, request),
                                     static_cast<std::int64_t>(stable_hash(request.body))};
    const std::vector<Bilingual> warnings = warnings_about(order, 0, services);
    services::IncidentRecord record;
    int status = 200;
    services.dispatch.act(request.actor,
                          [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
                              const auto [id, is_new] = dispatcher.open(incident, order, mark, details);
                              record = services::find_incident_record(incidents, std::to_string(id));
                              status = is_new ? 201 : 200;
                          });
    http::Response response = describe(record, services, true, warnings);
    response.status = status;
    response.headers.emplace_back("Location", fmt::format("/api/v1/incidents/{}", record.incident.id));
    return response;
}

http::Response show_incident(const http::Request& request, const Services& services) {
    return describe(services.dispatch.read_incident(request.segments[3]), services,
                    may_see_call_records(request, services));
}

http::Response correct_outcome(const http::Request& request, const Services& services) {
    const std::string outcome = IncidentRequest(request.body, {"outcome"}).outcome();
    return act_on(request, services, [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
        dispatcher.set_outcome(std::move(incident), outcome);
    });
}

http::Response change_incident(const http::Request& request, const Services& services) {
    const bool is_escalation = request.segments.back() == "escalate";
    const IncidentRequest body(
        request.body, {"scenario", "lat", "lon", "facts", "extra", "stages", "priority", "address", "note",
                       "caller_name", "caller_phone", "outcome"});
    if (is_escalation && !body.has("scenario") && !body.has("facts") && !body.has("extra") &&
        !body.has("priority")) {
        refuse("an escalation needs a new scenario, facts, extra resources or priority");
    }
    if (body.has("outcome")) {
        return correct_outcome(request, services);
    }
    return act_on(request, services, [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
        body.apply_to(incident);
        dispatcher.change(std::move(incident), is_escalation, body.call_details());
    });
}

http::Response add_note(const http::Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"text", "request_id"});
    bool is_new = false;
    http::Response response =
        act_on(request, services, [&](dispatch::Dispatcher& dispatcher, const dispatch::Incident& incident) {
            is_new = dispatcher.add_note(incident, body.text("text"), request_key_of(body, request));
        });
    response.status = is_new ? 201 : 200;
    return response;
}

http::Response join_call(const http::Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"caller_name", "caller_phone", "notes", "request_id"});
    bool is_new = false;
    http::Response response =
        act_on(request, services, [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
            is_new =
                dispatcher.join_call(std::move(incident), body.call_details(), request_key_of(body, request));
        });
    response.status = is_new ? 201 : 200;
    return response;
}

http::Response assign_units(const http::Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"units", "recommended", "reason", "divert"});
    const dispatch::Incident before = services.dispatch.read_incident(request.segments[3]).incident;
    const dispatch::Order order = order_of(body, before, services);
    if (order.units.empty()) {
        refuse("name the units to send in units; nothing is sent without a person's choice");
    }
    return act_on(
        request, services,
        [&](dispatch::Dispatcher& dispatcher, const dispatch::Incident& incident) {
            dispatcher.assign(incident, order);
        },
        warnings_about(order, before.id, services));
}

http::Response acknowledge_for_crew(const http::Request& request, const Services& services) {
    return act_on(
        request, services, [&](dispatch::Dispatcher& dispatcher, const dispatch::Incident& incident) {
            dispatcher.answer(incident.id, request.segments[5], dispatch::Answer::acknowledged, clock_now());
        });
}

http::Response choose_hospital(const http::Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"hospital", "unit"});
    if (!body.has("hospital")) {
        refuse("give the code of a hospital, or null to withdraw the choice");
    }
    std::optional<dispatch::Hospital> hospital;
    std::vector<Bilingual> warnings;
    if (const std::string code = body.text("hospital"); !code.empty()) {
        const services::HospitalChoice choice =
            services::find_hospital(services.workspace, code, clock_now());
        hospital = choice.hospital;
        warnings = choice.warnings;
    }
    return act_on(
        request, services,
        [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
            dispatcher.choose_hospital(std::move(incident), body.text("unit"), hospital);
        },
        warnings);
}

http::Response mark_hospital(const http::Request& request, const Services& services) {
    const Time now = clock_now();
    std::optional<Time> until;
    if (request.method == "PUT") {
        until = IncidentRequest(request.body, {"minutes", "until"}).end_time(now);
    }
    return {.body = to_json(services::mark_hospital_full(services.workspace, services.pipeline,
                                                         request.segments[3], until, {now, request.actor}))};
}

http::Response release_unit(const http::Request& request, const Services& services) {
    return act_on(request, services,
                  [&](dispatch::Dispatcher& dispatcher, const dispatch::Incident& incident) {
                      dispatcher.release(incident, request.segments[5]);
                  });
}

http::Response close_incident(const http::Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"reason", "outcome"});
    return act_on(request, services, [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
        dispatcher.close(std::move(incident), body.text("reason"), body.outcome());
    });
}

http::Response list_incidents(const http::Request& request, const Services& services) {
    layers::Parameters filters = request.query;
    if (!request.parameter("state")) {
        filters.emplace_back("state", "open");
    }
    return stream_layer(layers::find_layer("incidents"), filters, services);
}

}  // namespace

std::vector<Route> dispatch_routes() {
    return {
        {"GET", "/api/v1/scenarios", scenarios},
        {"GET", "/api/v1/recommendation", recommendation},
        {"GET", "/api/v1/queue", show_queue},
        {"GET", "/api/v1/readiness", check_units},
        {"GET", "/api/v1/search/incidents", search_incidents},
        {"PUT", "/api/v1/hospitals/*/full", mark_hospital, access::Role::dispatcher},
        {"DELETE", "/api/v1/hospitals/*/full", mark_hospital, access::Role::dispatcher},
        {"GET", "/api/v1/incidents", list_incidents},
        {"POST", "/api/v1/incidents", open_incident, access::Role::dispatcher},
        {"GET", "/api/v1/incidents/*", show_incident},
        {"PATCH", "/api/v1/incidents/*", change_incident, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/escalate", change_incident, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/units", assign_units, access::Role::dispatcher},
        {"DELETE", "/api/v1/incidents/*/units/*", release_unit, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/units/*/acknowledge", acknowledge_for_crew, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/notes", add_note, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/calls", join_call, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/hospital", choose_hospital, access::Role::dispatcher},
        {"POST", "/api/v1/incidents/*/close", close_incident, access::Role::dispatcher}};
}

}  // namespace didban::api
