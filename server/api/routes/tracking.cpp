#include "api/routes.hpp"
#include "codes/persian.hpp"
#include "decode/measures.hpp"
#include "decode/position_text.hpp"
#include "services/fleet/forgetting.hpp"
#include "services/fleet/phone_reports.hpp"
#include "services/fleet/status_entry.hpp"
#include "services/fleet/unit_actions.hpp"
#include "services/ingest/pipeline.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

http::Response take_from_phone(const http::Request& request, const Services& services) {
    // A failed commit gives 503, which tells the phone to send the report again.
    const auto [outcome, problems] =
        services::take_phone_reports(services.workspace, services.authenticator, services.pipeline, request);
    if (outcome == services::PhoneResult::denied) {
        http::Response refusal =
            http::error_response(401,
                                 "give that tracker's own password from `didban device add`: as "
                                 "password=, HTTP Basic or a bearer token");
        refusal.headers.emplace_back("WWW-Authenticate", R"(Basic realm="Didban trackers")");
        return refusal;
    }
    if (problems.empty()) {
        return {.body = to_json({{"status", "stored"}})};
    }
    if (outcome == services::PhoneResult::unnamed) {
        return http::error_response(400, problems);
    }
    // After any answer but 200, a phone sends the same report for ever, and its later ones wait behind it.
    return {.body = to_json(
                {{"status", std::string(outcome == services::PhoneResult::rejected ? "rejected" : "stored")},
                 {"problems", problems}})};
}

http::Response place_by_hand(const http::Request& request, const Services& services) {
    const Position position = decode::parse_json_position(request.body);
    const std::string code =
        services::place_unit(services.pipeline, request.segments[3], position, clock_now());
    return {.body = to_json({{"code", code},
                             {"lat", position.lat.degrees()},
                             {"lon", position.lon.degrees()},
                             {"manual", true}})};
}

http::Response set_status(const http::Request& request, const Services& services) {
    const services::EnteredStatus entered =
        services::enter_status(services.pipeline, request.segments[3], request.body, clock_now());
    services.authenticator.audit(request, request.actor, entered.audit_text, "done");
    return {.body = to_json(entered.properties())};
}

http::Response forget_device(const http::Request& request, const Services& services) {
    services::forget_identifier(services.workspace, request.segments[3], clock_now());
    return {.body = to_json({{"forgotten", std::int64_t{1}}})};
}

http::Response forget_silent_devices(const http::Request& request, const Services& services) {
    const std::optional<double> days = parse_decimal(request.parameter("silent_days").value_or(""));
    if (!days || *days < 0 || *days > services::most_silent_days) {
        refuse("give silent_days, a number from 0 to {}", services::most_silent_days);
    }
    const std::optional<bool> codes_too =
        decode::flag_from_text(request.parameter("codes").value_or("false"));
    if (!codes_too) {
        refuse("codes must be true or false");
    }
    const std::size_t forgotten =
        services::forget_silent_identifiers(services.workspace, *days, *codes_too, clock_now());
    return {.body = to_json({{"forgotten", static_cast<std::int64_t>(forgotten)}})};
}

}  // namespace

std::vector<Route> tracking_routes() {
    return {{"GET", "/osmand", take_from_phone, access::Role::tracker},
            {"POST", "/osmand", take_from_phone, access::Role::tracker},
            // Phones that were set up for Traccar have no path in their address.
            {"GET", "/", take_from_phone, access::Role::tracker, "id"},
            {"GET", "/", take_from_phone, access::Role::tracker, "deviceid"},
            {"POST", "/", take_from_phone, access::Role::tracker},
            {"POST", "/api/v1/units/*/position", place_by_hand, access::Role::dispatcher},
            {"POST", "/api/v1/units/*/status", set_status, access::Role::dispatcher},
            {"DELETE", "/api/v1/devices", forget_silent_devices},
            {"DELETE", "/api/v1/devices/*", forget_device}};
}

}  // namespace didban::api
