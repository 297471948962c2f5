#include <thread>

#include "app/routes.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "ingest/feed.hpp"
#include "layers/sources.hpp"
#include "live/stream.hpp"
#include "store/mailroom.hpp"

namespace didban {
namespace {

Response stream(const Request& request, const Services& services) {
    static const std::string run = fmt::format("{:x}", epoch_ms(clock_now()));
    const std::string_view header = request.header("Last-Event-ID");
    const std::string last_id =
        header.empty() ? request.parameter("since").value_or("") : std::string(header);
    return {.content_type = "text/event-stream",
            .headers = {{"Cache-Control", "no-store"}, {"X-Accel-Buffering", "no"}},
            .stream = [&services, last_id](const Send& send) {
                Stream events(services.board, services.workspace.settings.rules, run, last_id);
                // Each client keeps its own beat, so that they do not all wake at once.
                for (;; send({})) {
                    const auto next = std::chrono::steady_clock::now() + Stream::batching_interval;
                    events.poll(clock_now(), services.feed.problem(), send);
                    std::this_thread::sleep_until(next);
                }
            }};
}

Response acknowledge(const Request& request, const Services& services) {
    const std::string& typed = request.segments[3];
    const std::int64_t id = whole_number(typed).value_or(0);
    std::optional<Event> event;
    const Time now = clock_now();
    services.pipeline.commit(now, [&](Intake& intake) {
        intake.store().mailroom().acknowledge_event(id, now);
        event = intake.store().archive().event(id);
    });
    if (!event) {
        return error_response(404, "there is no event " + printable(typed));
    }
    services.board.announce_acknowledged(*event);
    return {.body = to_json(event_properties(*event))};
}

}  // namespace

std::vector<Route> live_routes() {
    return {{"GET", "/api/v1/stream", stream},
            {"POST", "/api/v1/events/*/acknowledge", acknowledge, Role::dispatcher}};
}

}  // namespace didban
