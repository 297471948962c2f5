#include "app/dispatch_desk.hpp"
#include "app/incident_request.hpp"
#include "app/served_layer.hpp"
#include "codes/persian.hpp"
#include "core/hash.hpp"
#include "core/text.hpp"
#include "layers/dispatch_json.hpp"
#include "layers/report.hpp"

namespace didban {
namespace {

Incident incident_numbered(const std::string& typed, IncidentStore& incidents) {
    std::optional<Incident> incident = incidents.find(whole_number(normalize(typed)).value_or(0));
    if (!incident) {
        throw NotFound("there is no incident " + printable(typed));
    }
    return std::move(*incident);
}

Incident read_incident(const std::string& typed, const Services& services) {
    Store store = services.workspace.open_store();
    return incident_numbered(typed, store.incidents());
}

Response describe(const std::string& number, IncidentStore& incidents, const Services& services) {
    const Incident incident = incident_numbered(number, incidents);
    return {.body = to_json(incident, incidents.deeds(incident.id), services.workspace.standards)};
}

/// Does something to the incident that the address names, and replies with how that leaves it.
Response act_on(const Request& request, const Services& services,
                const std::function<void(Dispatcher&, Incident)>& work) {
    Response response;
    services.dispatch.act(request.actor, [&](Dispatcher& dispatcher, IncidentStore& incidents) {
        work(dispatcher, incident_numbered(request.segments[3], incidents));
        response = describe(request.segments[3], incidents, services);
    });
    return response;
}

/// Units move, so a client may say which recommendation its dispatcher was looking at.
Order order_of(const IncidentRequest& body, const Incident& incident, const Services& services) {
    Order order{body.choices("units"), body.choices("recommended"), body.text("reason")};
    for (Choice& choice : order.recommended) {
        choice.code = identify(choice.code, services.workspace.standards).key;
    }
    if (!order.units.empty() && !body.has("recommended")) {
        order.recommended = services.dispatch.recommended(incident.call, incident.id);
    }
    return order;
}

Response recommendation(const Request& request, const Services& services) {
    const std::optional<std::string> number = request.parameter("incident");
    const std::optional<Incident> incident =
        number ? std::optional(read_incident(*number, services)) : std::nullopt;
    const Call call = call_from_query(request.query, incident ? std::optional(incident->call) : std::nullopt);
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = to_json(services.dispatch.advise(call, incident ? incident->id : 0),
                            services.workspace.standards)};
}

Response scenarios(const Request& /*request*/, const Services& services) {
    return {.body = scenarios_json(all_scenarios(services.workspace.standards))};
}

Response open_incident(const Request& request, const Services& services) {
    const IncidentRequest body(
        request.body, {"scenario", "lat", "lon", "facts", "extra", "stages", "priority", "address", "note",
                       "time", "units", "recommended", "reason", "request_id"});
    Incident incident{.called = clock_now()};
    body.apply_to(incident);
    const Order order = order_of(body, incident, services);
    const RequestMark mark{
        printable(body.has("request_id") ? body.text("request_id") : request.header("Idempotency-Key"), 200),
        static_cast<std::int64_t>(stable_hash(request.body))};
    Response response;
    services.dispatch.act(request.actor, [&](Dispatcher& dispatcher, IncidentStore& incidents) {
        const auto [id, is_new] = dispatcher.open(incident, order, mark);
        response = describe(std::to_string(id), incidents, services);
        response.status = is_new ? 201 : 200;
        response.headers.emplace_back("Location", fmt::format("/api/v1/incidents/{}", id));
    });
    return response;
}

Response show_incident(const Request& request, const Services& services) {
    Store store = services.workspace.open_store();
    Response response;
    store.read([&] { response = describe(request.segments[3], store.incidents(), services); });
    return response;
}

Response change_incident(const Request& request, const Services& services) {
    const bool is_escalation = request.segments.back() == "escalate";
    const IncidentRequest body(
        request.body, {"scenario", "lat", "lon", "facts", "extra", "stages", "priority", "address", "note"});
    if (is_escalation && !body.has("scenario") && !body.has("facts") && !body.has("extra") &&
        !body.has("priority")) {
        refuse("an escalation needs a new scenario, facts, extra resources or priority");
    }
    return act_on(request, services, [&](Dispatcher& dispatcher, Incident incident) {
        body.apply_to(incident);
        dispatcher.change(std::move(incident), is_escalation);
    });
}

Response assign_units(const Request& request, const Services& services) {
    const IncidentRequest body(request.body, {"units", "recommended", "reason"});
    const Order order = order_of(body, read_incident(request.segments[3], services), services);
    if (order.units.empty()) {
        refuse("name the units to send in units; nothing is sent without a person's choice");
    }
    return act_on(request, services, [&](Dispatcher& dispatcher, const Incident& incident) {
        dispatcher.assign(incident, order);
    });
}

Response release_unit(const Request& request, const Services& services) {
    return act_on(request, services, [&](Dispatcher& dispatcher, const Incident& incident) {
        dispatcher.release(incident, request.segments[5]);
    });
}

Response close_incident(const Request& request, const Services& services) {
    const std::string reason = IncidentRequest(request.body, {"reason"}).text("reason");
    return act_on(request, services, [&](Dispatcher& dispatcher, Incident incident) {
        dispatcher.close(std::move(incident), reason);
    });
}

Response list_incidents(const Request& request, const Services& services) {
    Parameters filters = request.query;
    if (!request.parameter("state")) {
        filters.emplace_back("state", "open");
    }
    return stream_layer(find_layer("incidents"), filters, services);
}

Response responses(const Request& request, const Services& services) {
    const std::optional<std::string> typed = request.parameter("target_s");
    const std::optional<double> target_s = typed ? parse_decimal(*typed) : std::nullopt;
    const std::string calendar = request.parameter("calendar").value_or("jalali");
    if ((typed && !(target_s > 0)) || (calendar != "jalali" && calendar != "gregorian")) {
        refuse("target_s is a number of seconds, and calendar is jalali or gregorian");
    }
    Parameters filters = request.query;
    std::erase_if(filters, [](const auto& entry) {
        return entry.first == "by" || entry.first == "calendar" || entry.first == "target_s";
    });
    return stream_layer(
        response_report(request.parameter("by").value_or("station"), calendar == "jalali", target_s), filters,
        services);
}

}  // namespace

std::vector<Route> dispatch_routes() {
    return {{"GET", "/api/v1/scenarios", scenarios},
            {"GET", "/api/v1/recommendation", recommendation},
            {"GET", "/api/v1/reports/responses", responses},
            {"GET", "/api/v1/incidents", list_incidents},
            {"POST", "/api/v1/incidents", open_incident, Role::dispatcher},
            {"GET", "/api/v1/incidents/*", show_incident},
            {"PATCH", "/api/v1/incidents/*", change_incident, Role::dispatcher},
            {"POST", "/api/v1/incidents/*/escalate", change_incident, Role::dispatcher},
            {"POST", "/api/v1/incidents/*/units", assign_units, Role::dispatcher},
            {"DELETE", "/api/v1/incidents/*/units/*", release_unit, Role::dispatcher},
            {"POST", "/api/v1/incidents/*/close", close_incident, Role::dispatcher}};
}

}  // namespace didban
