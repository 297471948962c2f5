#include <thread>

#include "api/routes.hpp"
#include "services/exports/layer_export.hpp"
#include "services/fleet/unit_actions.hpp"
#include "services/ingest/ingest_loop.hpp"
#include "services/live/stream.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

http::Response stream(const http::Request& request, const Services& services) {
    static const std::string run = fmt::format("{:x}", epoch_ms(clock_now()));
    const std::string_view header = request.header("Last-Event-ID");
    const std::string last_id =
        header.empty() ? request.parameter("since").value_or("") : std::string(header);
    layers::Parameters codes = request.query;
    std::erase_if(codes, [](const auto& parameter) { return parameter.first != "code"; });
    layers::LayerQuery query = layers::parse_layer_query(codes, services.workspace.standards);
    const std::vector<std::string> warnings =
        services::resolve_partial_codes(services.workspace, layers::find_layer("units"), query);
    return {.content_type = "text/event-stream",
            .headers = {{"Cache-Control", "no-store"}, {"X-Accel-Buffering", "no"}},
            .stream = [&services, last_id, query, warnings](const http::Send& send) {
                services::Stream events(services.live_state, services.workspace.settings.rules, run, last_id);
                events.select_codes(query.selection, warnings);
                // Each client polls on its own schedule, so that they do not all wake at once.
                for (;; send({})) {
                    const auto next = std::chrono::steady_clock::now() + services::Stream::batching_interval;
                    events.poll(clock_now(), services.ingest_loop.problem(), send);
                    std::this_thread::sleep_until(next);
                }
            }};
}

http::Response acknowledge(const http::Request& request, const Services& services) {
    const std::string& typed = request.segments[3];
    const std::optional<fleet::Event> event =
        services::acknowledge_event(services.pipeline, whole_number(typed).value_or(0), clock_now());
    if (!event) {
        return http::error_response(404, "there is no event " + printable(typed));
    }
    services.live_state.announce_acknowledged(*event);
    return {.body = to_json(fleet::event_properties(*event))};
}

http::Response dismiss(const http::Request& request, const Services& services) {
    const auto [alert, units] = services::dismiss_alert(
        services.pipeline, whole_number(request.segments[3]).value_or(0), clock_now());
    services.live_state.announce_acknowledged(alert);
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().members(fleet::event_properties(alert)).key("units").begin_array();
    for (const std::string& code : units) {
        json.text(code);
    }
    json.end_array().end_object();
    return response;
}

}  // namespace

std::vector<Route> live_routes() {
    return {{"GET", "/api/v1/stream", stream},
            {"POST", "/api/v1/events/*/acknowledge", acknowledge, access::Role::dispatcher},
            {"POST", "/api/v1/events/*/dismiss", dismiss, access::Role::dispatcher}};
}

}  // namespace didban::api
