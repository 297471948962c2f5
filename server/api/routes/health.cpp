#include "api/routes.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/ingest/ingest_loop.hpp"
#include "services/maintenance/maintenance.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

http::Response health(const http::Request& /*request*/, const Services& services) {
    const std::string problem = services.ingest_loop.problem();
    if (problem.empty()) {
        return {.body = to_json({{"status", services.ingest_loop.is_standby() ? "standby" : "ok"}})};
    }
    return {.status = 503, .body = to_json({{"status", "failing"}, {"reason", problem}})};
}

http::Response metrics(const http::Request& /*request*/, const Services& services) {
    http::Response response{.content_type = "text/plain; version=0.0.4; charset=utf-8"};
    const auto add = [&](std::string_view name, std::uint64_t value, std::string_view help) {
        response.body += fmt::format("# HELP didban_{0} {1}\n# TYPE didban_{0} {2}\ndidban_{0} {3}\n", name,
                                     help, name.ends_with("_total") ? "counter" : "gauge", value);
    };
    const services::IngestCounters counters = services.pipeline.counters();
    add("healthy", services.ingest_loop.problem().empty() ? 1 : 0, "1 while subscribed and able to write.");
    add("messages_total", counters.messages, "Messages committed, whatever came of them.");
    add("messages_rejected_total", counters.rejected,
        "Messages that went to the reject log, whole or in part.");
    add("sign_ins_denied_total", services.authenticator.denials().sign_ins(),
        "Sign-ins of trackers that were denied.");
    add("publishes_denied_total", services.authenticator.denials().publishes(),
        "Messages that the private broker denied.");
    add("fixes_stored_total", counters.stored, "Fixes committed, suspect ones included.");
    add("fixes_suspect_total", counters.suspect, "Fixes that were suspect when committed.");
    add("fixes_duplicate_total", counters.duplicates, "Fixes that were stored already.");
    add("reports_foreign_total", counters.foreign, "Reports that were left to the node of another region.");
    add("standby", services.ingest_loop.is_standby() ? 1 : 0, "1 while another node holds this one's share.");
    add("fixes_expired_total", services.maintenance.expired_fixes(), "Fixes that retention has deleted.");
    add("shards_failing", services.maintenance.failing_shards(), "Shards that take no fixes now.");
    add("disk_free_bytes", services.maintenance.free_bytes(), "Free space for the data folder.");
    add("broker_dropped_total", services.maintenance.broker_drops(),
        "Messages that the broker says it has dropped.");
    add("broker_restarts_total", services.broker_restarts(),
        "Times that the private broker died and was restarted.");
    return response;
}

}  // namespace

std::vector<Route> health_routes() {
    return {{"GET", "/healthz", health, access::Role::anyone}, {"GET", "/metrics", metrics}};
}

}  // namespace didban::api
