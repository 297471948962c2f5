#include "api/pages.hpp"
#include "api/routes.hpp"
#include "api/served_layer.hpp"
#include "codes/persian.hpp"
#include "decode/json/request.hpp"
#include "http/credentials.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/crew/enrolment.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

/// Browsers keep no cookie for longer than this, so the crew's page renews it each time that it opens.
constexpr Duration crew_cookie_lifetime = std::chrono::days(400);

services::InvitationRequest read_invitation_request(const http::Request& request) {
    services::InvitationRequest wanted{.server_url = base_url(request), .actor = request.actor};
    for (const auto& [name, value] : decode::parse_json_request(request.body).values) {
        if (name == "unit") {
            wanted.unit = to_text(value);
        } else if (name == "label") {
            wanted.label = trim(to_text(value));
        } else if (name != "minutes") {
            refuse("'{}' is not known here; give unit, label and minutes", printable(name));
        } else if (!is_null(value)) {
            wanted.minutes = parse_decimal(to_text(value)).value_or(0);
        }
    }
    if (trim(wanted.unit).empty()) {
        refuse("give the code of the unit");
    }
    return wanted;
}

http::Response invite_crew(const http::Request& request, const Services& services) {
    const Time now = clock_now();
    const services::Invitation invitation =
        services::CrewEnrolment(services.workspace).invite(read_invitation_request(request), now);
    http::Response response{.status = 201, .headers = {{"Cache-Control", "no-store"}}};
    JsonWriter json(response.body);
    json.begin_object().members(invitation.device.properties(now));
    json.member("code", invitation.code).member("url", invitation.url).key("qr").begin_array();
    for (const std::string& row : invitation.qr) {
        json.text(row);
    }
    json.end_array().end_object();
    return response;
}

http::Response list_crew_devices(const http::Request& /*request*/, const Services& services) {
    const Time now = clock_now();
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().key("devices").begin_array();
    for (const access::CrewDevice& device : services::CrewEnrolment(services.workspace).devices()) {
        json.object(device.properties(now));
    }
    json.end_array().end_object();
    return response;
}

http::Response revoke_crew_device(const http::Request& request, const Services& services) {
    const Time now = clock_now();
    const access::CrewDevice device =
        services::CrewEnrolment(services.workspace).revoke(request.segments[3], now);
    return {.body = to_json(device.properties(now))};
}

http::Response device_with_cookie(const http::Request& request, const access::CrewDevice& device,
                                  std::string_view token) {
    http::Response response{
        .headers = {{"Cache-Control", "no-store"}},
        .body = to_json({{"id", device.id}, {"unit", device.unit}, {"label", text_or_null(device.label)}})};
    if (!token.empty()) {
        response.headers.push_back(
            cookie_header(request, services::Authenticator::crew_cookie_name, token, crew_cookie_lifetime));
    }
    return response;
}

http::Response join_crew(const http::Request& request, const Services& services) {
    const std::string code = to_text(lookup(decode::parse_json_request(request.body).values, "code"));
    const services::CrewEnrolment enrolment(services.workspace);
    const std::optional<access::CrewDevice> before = services.authenticator.crew_device(request);
    const auto [device, token] = enrolment.join(code, clock_now());
    // The new cookie replaces the old one, so nobody should be able to use the old secret again.
    if (before) {
        enrolment.revoke(std::to_string(before->id), clock_now());
    }
    services.authenticator.audit(request, "crew of " + device.unit,
                                 fmt::format("join as device {}", device.id), "done");
    return device_with_cookie(request, device, token);
}

http::Response own_device(const http::Request& request, const Services& services) {
    const std::optional<access::CrewDevice> device = services.authenticator.crew_device(request);
    if (!device) {
        throw Conflict("this device has just been revoked");
    }
    const bool came_with_cookie = http::bearer_token(request).empty();
    return device_with_cookie(
        request, *device,
        came_with_cookie ? http::cookie(request, services::Authenticator::crew_cookie_name) : "");
}

}  // namespace

std::vector<Route> crew_device_routes() {
    return {{"GET", "/api/v1/crew-devices", list_crew_devices, access::Role::administrator},
            {"POST", "/api/v1/crew-devices", invite_crew},
            {"DELETE", "/api/v1/crew-devices/*", revoke_crew_device},
            {"POST", "/api/v1/crew/join", join_crew, access::Role::anyone},
            {"GET", "/api/v1/crew/device", own_device, access::Role::crew}};
}

}  // namespace didban::api
