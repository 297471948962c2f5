#include "api/routes.hpp"
#include "codes/persian.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/crew/crew_service.hpp"
#include "services/crew/crew_view.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

access::CrewDevice asking_device(const http::Request& request, const Services& services) {
    std::optional<access::CrewDevice> device = services.authenticator.crew_device(request);
    if (!device) {
        throw Conflict("this device has just been revoked");
    }
    return std::move(*device);
}

/// The reply holds what callers said, so the browser's cache must not keep it after the mission.
http::Response unkept(std::string body) {
    return {.headers = {{"Cache-Control", "no-store"}}, .body = std::move(body)};
}

http::Response show_crew_state(const http::Request& request, const Services& services) {
    return unkept(services.crews.state_json(asking_device(request, services)));
}

http::Response show_crew_guidance(const http::Request& request, const Services& services) {
    std::optional<Position> phone;
    if (request.parameter("lat") || request.parameter("lon")) {
        const std::optional<double> lat = parse_decimal(request.parameter("lat").value_or(""));
        const std::optional<double> lon = parse_decimal(request.parameter("lon").value_or(""));
        if (!lat || !lon) {
            refuse("give both lat and lon");
        }
        phone = Position{Latitude::degrees(*lat), Longitude::degrees(*lon)};
    }
    return unkept(services.crews.guidance_json(asking_device(request, services), phone));
}

http::Response list_crew_radio_codes(const http::Request& /*request*/, const Services& services) {
    return {.body = services::crew_radio_codes_json(services.workspace.standards)};
}

http::Response take_crew_actions(const http::Request& request, const Services& services) {
    const access::CrewDevice device = asking_device(request, services);
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("not_applied").begin_array();
    for (const std::int64_t sequence : services.crews.take_actions(device, request.body, clock_now())) {
        json.value(sequence);
    }
    json.end_array().key("state").encoded(services.crews.state_json(device)).end_object();
    return unkept(std::move(text));
}

http::Response take_crew_fixes(const http::Request& request, const Services& services) {
    services.crews.take_fixes(asking_device(request, services), request.body, clock_now());
    return {.body = "{}"};
}

}  // namespace

std::vector<Route> crew_routes() {
    return {{"GET", "/api/v1/crew/state", show_crew_state, access::Role::crew},
            {"GET", "/api/v1/crew/guidance", show_crew_guidance, access::Role::crew},
            {"GET", "/api/v1/crew/radio-codes", list_crew_radio_codes, access::Role::crew},
            {"POST", "/api/v1/crew/actions", take_crew_actions, access::Role::crew},
            {"POST", "/api/v1/crew/fixes", take_crew_fixes, access::Role::crew}};
}

}  // namespace didban::api
