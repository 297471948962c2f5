// The routes for the state of the server itself: its setup, its health, its backups and its certificate.
#include <array>
#include <fstream>

#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "codes/messages.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/authentication/tracker_credentials.hpp"
#include "services/ingest/ingest_loop.hpp"
#include "services/maintenance/backup.hpp"
#include "services/maintenance/maintenance.hpp"
#include "services/maintenance/setup_progress.hpp"
#include "services/shares/share_list.hpp"
#include "util/file.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

http::Response show_setup(const http::Request& /*request*/, const Services& services) {
    return private_reply(to_json(services::setup_progress(services.workspace)));
}

http::Response show_health(const http::Request& /*request*/, const Services& services) {
    const auto whole = [](std::uint64_t number) { return static_cast<std::int64_t>(number); };
    const services::Settings& settings = services.workspace.settings;
    const services::IngestCounters counters = services.pipeline.counters();
    const std::string problem = services.ingest_loop.problem();
    const services::DenialRecorder& denials = services.authenticator.denials();
    const std::uint64_t free_bytes = std::filesystem::space(services.workspace.folder).available;
    return private_reply(
        to_json({{"problem", text_or_null(problem)},
                 {"problem_fa", text_or_null(translate_message(problem))},
                 {"standby", services.ingest_loop.is_standby()},
                 {"time", clock_now()},
                 {"store", settings.store_url.empty() ? "spatialite" : "postgresql"},
                 {"tls", !settings.tls_certificate.empty()},
                 {"has_authority", std::filesystem::exists(services.workspace.path_of("tls/authority.crt"))},
                 {"disk_free_bytes", whole(free_bytes)},
                 {"disk_low", static_cast<double>(free_bytes) < settings.least_free_mb * (1 << 20)},
                 {"retention_days", std::int64_t{settings.retention / std::chrono::days(1)}},
                 {"messages", whole(counters.messages)},
                 {"messages_rejected", whole(counters.rejected)},
                 {"fixes_stored", whole(counters.stored)},
                 {"fixes_suspect", whole(counters.suspect)},
                 {"denied", whole(denials.sign_ins() + denials.publishes())},
                 {"broker_dropped", whole(services.maintenance.broker_drops())},
                 {"broker_restarts", whole(services.broker_restarts())}}));
}

http::Response show_shares(const http::Request& /*request*/, const Services& services) {
    return private_list("shares", services::list_shares(services.workspace));
}

Properties backup_properties(const std::filesystem::path& file) {
    const auto written = std::chrono::file_clock::to_sys(std::filesystem::last_write_time(file));
    return {{"name", file.filename().string()},
            {"time", Time(std::chrono::floor<Duration>(written))},
            {"bytes", static_cast<std::int64_t>(std::filesystem::file_size(file))}};
}

http::Response list_backups(const http::Request& /*request*/, const Services& services) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("last");
    if (const std::optional<services::LastBackup> last = services::last_backup(services.workspace)) {
        json.object({{"time", last->time}, {"file", last->file.string()}});
    } else {
        json.value({});
    }
    json.key("backups").begin_array();
    for (const std::filesystem::path& file : services::own_backups(services.workspace)) {
        json.object(backup_properties(file));
    }
    json.end_array().end_object();
    return private_reply(std::move(text));
}

http::Response make_backup(const http::Request& /*request*/, const Services& services) {
    services::Backup backup;
    try {
        backup = services::back_up_to_own_folder(services.workspace);
    } catch (const SystemError& error) {
        // The administrator must see the cause, such as a missing program or a shard that is down.
        throw Conflict(fmt::format("the backup failed: {}", error.what()));
    }
    if (!backup.findings.problems.empty()) {
        throw Conflict(fmt::format("the store is damaged, so no backup was kept: {}",
                                   printable(backup.findings.problems.front(), 400)));
    }
    http::Response response = private_reply(to_json(backup_properties(backup.file)), 201);
    response.subject = backup.file.filename();
    return response;
}

void send_file(const std::filesystem::path& path, const http::Send& send) {
    std::ifstream file(path, std::ios::binary);
    std::array<char, 1 << 16> piece{};
    while (file.read(piece.data(), piece.size()).gcount() > 0) {
        send({piece.data(), static_cast<std::size_t>(file.gcount())});
    }
    if (!file.eof()) {
        fail("cannot read {}", path.string());
    }
}

/// A backup holds everything, the server's keys too, so the download is audited first.
http::Response download_backup(const http::Request& request, const Services& services) {
    const std::string& name = request.segments[3];
    for (const std::filesystem::path& file : services::own_backups(services.workspace)) {
        if (file.filename() == name) {
            services.authenticator.audit(request, request.actor, "GET " + request.path, "200");
            return {.content_type = "application/octet-stream",
                    .headers = {{"Cache-Control", "no-store"}, {"Content-Disposition", "attachment"}},
                    .stream = [file](const http::Send& send) { send_file(file, send); }};
        }
    }
    throw NotFound(fmt::format("there is no backup at {}", printable(name)));
}

http::Response download_authority(const http::Request& /*request*/, const Services& services) {
    const std::filesystem::path file = services.workspace.path_of("tls/authority.crt");
    if (!std::filesystem::exists(file)) {
        throw NotFound("no certificate has been made yet");
    }
    return {.content_type = "application/x-x509-ca-cert",
            .headers = {{"Content-Disposition", "attachment; filename=\"authority.crt\""}},
            .body = read_file(file)};
}

http::Response make_certificate(const http::Request& request, const Services& services) {
    const std::vector<std::string> hosts = JsonBody(request, {"hosts"}).list("hosts");
    if (hosts.empty()) {
        refuse("the parameter '{}' is missing", "hosts");
    }
    services::write_server_certificate(services.workspace, hosts);
    http::Response response = private_reply("{}", 201);
    response.subject = join(hosts, " ");
    return response;
}

}  // namespace

std::vector<Route> upkeep_routes() {
    const access::Role administrator = access::Role::administrator;
    return {{"GET", "/api/v1/setup", show_setup, administrator},
            {"GET", "/api/v1/health", show_health, administrator},
            {"GET", "/api/v1/shares", show_shares, administrator},
            {"GET", "/api/v1/backups", list_backups, administrator},
            {"POST", "/api/v1/backups", make_backup},
            {"GET", "/api/v1/backups/*", download_backup, administrator},
            {"GET", "/api/v1/certificate", download_authority, administrator},
            {"POST", "/api/v1/certificate", make_certificate}};
}

}  // namespace didban::api
