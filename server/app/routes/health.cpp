#include "app/housekeeper.hpp"
#include "app/routes.hpp"
#include "core/json_writer.hpp"
#include "ingest/feed.hpp"

namespace didban {
namespace {

Response health(const Request& /*request*/, const Services& services) {
    const std::string problem = services.feed.problem();
    if (problem.empty()) {
        return {.body = to_json({{"status", services.feed.is_standby() ? "standby" : "ok"}})};
    }
    return {.status = 503, .body = to_json({{"status", "failing"}, {"reason", problem}})};
}

Response metrics(const Request& /*request*/, const Services& services) {
    Response response{.content_type = "text/plain; version=0.0.4; charset=utf-8"};
    const auto add = [&](std::string_view name, std::uint64_t value, std::string_view help) {
        response.body += fmt::format("# HELP didban_{0} {1}\n# TYPE didban_{0} {2}\ndidban_{0} {3}\n", name,
                                     help, name.ends_with("_total") ? "counter" : "gauge", value);
    };
    const Tally tally = services.pipeline.tally();
    add("healthy", services.feed.problem().empty() ? 1 : 0, "1 while subscribed and able to write.");
    add("messages_total", tally.messages, "Messages committed, whatever came of them.");
    add("messages_rejected_total", tally.rejected, "Messages that went to the reject log, whole or in part.");
    add("fixes_stored_total", tally.stored, "Fixes committed, suspect ones included.");
    add("fixes_suspect_total", tally.suspect, "Fixes that were suspect when committed.");
    add("fixes_duplicate_total", tally.duplicates, "Fixes that were stored already.");
    add("reports_foreign_total", tally.foreign, "Reports that were left to the node of another region.");
    add("standby", services.feed.is_standby() ? 1 : 0, "1 while another node holds this one's share.");
    add("fixes_expired_total", services.housekeeper.expired_fixes(), "Fixes that retention has deleted.");
    add("disk_free_bytes", services.housekeeper.free_bytes(), "Free space for the data folder.");
    add("broker_dropped_total", services.housekeeper.broker_drops(),
        "Messages that the broker says it has dropped.");
    add("broker_restarts_total", services.broker_restarts(),
        "Times that the private broker died and was restarted.");
    return response;
}

}  // namespace

std::vector<Route> health_routes() {
    return {{"GET", "/healthz", health, Role::anyone}, {"GET", "/metrics", metrics}};
}

}  // namespace didban
