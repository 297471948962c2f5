#include "api/incident_request.hpp"
#include "api/served_layer.hpp"
#include "codes/persian.hpp"
#include "layers/reports/report.hpp"
#include "services/dispatch/dispatch_json.hpp"
#include "services/dispatch/dispatch_service.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

http::Response describe(const services::IncidentRecord& record, const Services& services) {
    return {.body = services::to_json(record.incident, record.log_entries,
                                      services.dispatch.estimate_arrivals(record.incident),
                                      services.workspace.standards)};
}

/// Runs `work` on the incident that the path names, and replies with the incident as it is afterwards.
http::Response act_on(const http::Request& request, const Services& services,
                      const std::function<void(dispatch::Dispatcher&, dispatch::Incident)>& work) {
    services::IncidentRecord record;
    services.dispatch.act(request.actor,
                          [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
                              work(dispatcher, services::find_incident(incidents, request.segments[3]));
                              record = services::find_incident_record(incidents, request.segments[3]);
                          });
    return describe(record, services);
}

/// Reads the units to send. A client may also say which recommendation its dispatcher saw, because units move
/// and a new recommendation could differ.
dispatch::Order order_of(const IncidentRequest& body, const dispatch::Incident& incident,
                         const Services& services) {
    dispatch::Order order{body.choices("units"), body.choices("recommended"), body.text("reason")};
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
    return {.body = services::scenarios_json(dispatch::all_scenarios(services.workspace.standards))};
}

http::Response open_incident(const http::Request& request, const Services& services) {
    const IncidentRequest body(
        request.body, {"scenario", "lat", "lon", "facts", "extra", "stages", "priority", "address", "note",
                       "time", "units", "recommended", "reason", "request_id"});
    dispatch::Incident incident{.called = clock_now()};
    body.apply_to(incident);
    const dispatch::Order order = order_of(body, incident, services);
    const dispatch::RequestMark mark{
        printable(body.has("request_id") ? body.text("request_id") : request.header("Idempotency-Key"), 200),
        static_cast<std::int64_t>(stable_hash(request.body))};
    services::IncidentRecord record;
    int status = 200;
    services.dispatch.act(request.actor,
                          [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
                              const auto [id, is_new] = dispatcher.open(incident, order, mark);
                              record = services::find_incident_record(incidents, std::to_string(id));
                              status = is_new ? 201 : 200;
                          });
    http::Response response = describe(record, services);
    response.status = status;
    response.headers.emplace_back("Location", fmt::format("/api/v1/incidents/{}", record.incident.id));
    return response;
}

http::Response show_incident(const http::Request& request, const Services& services) {
    return describe(services.dispatch.read_incident(request.segments[3]), services);
}

http::Response change_incident(const http::Request& request, const Services& services) {
    const bool is_escalation = request.segments.back() == "escalate";
    const IncidentRequest body(
        request.body, {"scenario", "lat", "lon", "facts", "extra", "stages", "priority", "address", "note"});
    if (is_escalation && !body.has("scenario") && !body.has("facts") && !body.has("extra") &&
        !body.has("priority")) {
        refuse("an escalation needs a new scenario, facts, extra resources or priority");
    }
    return act_on(request, services, [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
        body.apply_to(incident);
        dispatcher.change(std::move(incident), is_escalation);
    });
}

http::Response assign_units(const http::Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"units", "recommended", "reason"});
    const dispatch::Order order =
        order_of(body, services.dispatch.read_incident(request.segments[3]).incident, services);
    if (order.units.empty()) {
        refuse("name the units to send in units; nothing is sent without a person's choice");
    }
    return act_on(request, services,
                  [&](dispatch::Dispatcher& dispatcher, const dispatch::Incident& incident) {
                      dispatcher.assign(incident, order);
                  });
}

http::Response release_unit(const http::Request& request, const Services& services) {
    return act_on(request, services,
                  [&](dispatch::Dispatcher& dispatcher, const dispatch::Incident& incident) {
                      dispatcher.release(incident, request.segments[5]);
                  });
}

http::Response close_incident(const http::Request& request, const Services& services) {
    const std::string reason = IncidentRequest(request.body, {"reason"}).text("reason");
    return act_on(request, services, [&](dispatch::Dispatcher& dispatcher, dispatch::Incident incident) {
        dispatcher.close(std::move(incident), reason);
    });
}

http::Response list_incidents(const http::Request& request, const Services& services) {
    layers::Parameters filters = request.query;
    if (!request.parameter("state")) {
        filters.emplace_back("state", "open");
    }
    return stream_layer(layers::find_layer("incidents"), filters, services);
}

http::Response responses(const http::Request& request, const Services& services) {
    const std::optional<std::string> typed = request.parameter("target_s");
    const std::optional<double> target_s = typed ? parse_decimal(*typed) : std::nullopt;
    const std::string calendar = request.parameter("calendar").value_or("jalali");
    if ((typed && !(target_s > 0)) || (calendar != "jalali" && calendar != "gregorian")) {
        refuse("target_s is a number of seconds, and calendar is jalali or gregorian");
    }
    layers::Parameters filters = request.query;
    std::erase_if(filters, [](const auto& entry) {
        return entry.first == "by" || entry.first == "calendar" || entry.first == "target_s";
    });
    return stream_layer(
        layers::response_report(request.parameter("by").value_or("station"), calendar == "jalali", target_s),
        filters, services);
}

}  // namespace

std::vector<Route> dispatch_routes() {
    return {{"GET", "/api/v1/scenarios", scenarios},
            {"GET", "/api/v1/recommendation", recommendation},
            {"GET", "/api/v1/reports/responses", responses},
            {"GET", "/api/v1/incidents", list_incidents},
            {"POST", "/api/v1/incidents", open_incident, access::Role::dispatcher},
            {"GET", "/api/v1/incidents/*", show_incident},
            {"PATCH", "/api/v1/incidents/*", change_incident, access::Role::dispatcher},
            {"POST", "/api/v1/incidents/*/escalate", change_incident, access::Role::dispatcher},
            {"POST", "/api/v1/incidents/*/units", assign_units, access::Role::dispatcher},
            {"DELETE", "/api/v1/incidents/*/units/*", release_unit, access::Role::dispatcher},
            {"POST", "/api/v1/incidents/*/close", close_incident, access::Role::dispatcher}};
}

}  // namespace didban::api
