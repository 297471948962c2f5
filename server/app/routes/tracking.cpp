#include "app/gate.hpp"
#include "app/routes.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "decode/osmand.hpp"
#include "decode/position_text.hpp"
#include "ingest/pipeline.hpp"

namespace didban {
namespace {

/// Answers only once `work` is synced to disk; a 503 tells the client to send again.
Response after_commit(const Services& services, const std::function<Response(Intake&, Time)>& work) {
    const Time now = clock_now();
    Response response;
    services.pipeline.commit(now, [&](Intake& intake) { response = work(intake, now); });
    return response;
}

Decoded decode_phone(const Request& request, const Workspace& workspace) {
    const std::string_view type = request.header("Content-Type");
    Decoded decoded = decode_osmand(request.query, type, request.body);
    if (decoded.reports.empty() || trim(decoded.sender).empty()) {
        return decoded;
    }
    const auto& units = workspace.settings.speed_units;
    const auto unit = units.find(identify(decoded.sender, workspace.standards).key);
    return unit == units.end()
               ? decoded
               : decode_osmand(request.query, type, request.body, {kmh_per_unit(unit->second)});
}

/// For the reject log.
std::string without_password(std::string bytes) {
    constexpr std::string_view name = "password=";
    if (const std::size_t start = bytes.find(name); start != std::string::npos) {
        bytes.replace(start, bytes.find('&', start) - start, "password=...");
    }
    return bytes;
}

Response take_from_phone(const Request& request, const Services& services) {
    Decoded decoded = decode_phone(request, services.workspace);
    const auto is_own = [&](const Report& report) { return report.id == decoded.sender; };
    if (!services.gate.speaks_for(request, decoded.sender) || !std::ranges::all_of(decoded.reports, is_own)) {
        Response refusal = error_response(401,
                                          "give that tracker's own password from `didban device add`: as "
                                          "password=, HTTP Basic or a bearer token");
        refusal.headers.emplace_back("WWW-Authenticate", R"(Basic realm="Didban trackers")");
        return refusal;
    }
    const std::string bytes = without_password(request.body.empty() ? request.target : request.body);
    return after_commit(services, [&](Intake& intake, Time now) {
        return intake.take(decoded, {"http " + request.path, bytes, bytes.size()}, {now})
                   ? Response{.body = to_json({{"status", "stored"}})}
                   : error_response(400, join(decoded.problems, "; "));
    });
}

Response place_unit(const Request& request, const Services& services) {
    const Position position = parse_json_position(request.body);
    return after_commit(services, [&](Intake& intake, Time now) {
        const Unit* unit = intake.fleet().place_by_hand(request.segments[3], position, now);
        return unit == nullptr ? error_response(404, "there is no unit " + printable(request.segments[3]))
                               : Response{.body = to_json({{"code", unit->code},
                                                           {"lat", position.lat.degrees()},
                                                           {"lon", position.lon.degrees()},
                                                           {"manual", true}})};
    });
}

}  // namespace

std::vector<Route> tracking_routes() {
    return {{"GET", "/osmand", take_from_phone, Role::tracker},
            {"POST", "/osmand", take_from_phone, Role::tracker},
            // Phones that were set up for Traccar have no path in their address.
            {"GET", "/", take_from_phone, Role::tracker, "id"},
            {"GET", "/", take_from_phone, Role::tracker, "deviceid"},
            {"POST", "/", take_from_phone, Role::tracker},
            {"POST", "/api/v1/units/*/position", place_unit, Role::dispatcher}};
}

}  // namespace didban
