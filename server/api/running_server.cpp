#include "api/running_server.hpp"

#include <malloc.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>

#include "api/routes.hpp"
#include "http/server.hpp"
#include "mqtt/private_broker.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/authentication/broker_setup.hpp"
#include "services/crew/crew_service.hpp"
#include "services/dispatch/dispatch_service.hpp"
#include "services/ingest/ingest_loop.hpp"
#include "services/live/live_state.hpp"
#include "services/maintenance/held_replay.hpp"
#include "services/maintenance/maintenance.hpp"
#include "services/places/place_service.hpp"
#include "services/reloading/certificate_reloader.hpp"
#include "services/reloading/table_reloader.hpp"
#include "services/shares/previous_session.hpp"
#include "services/shares/share_watcher.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "services/workspace/share.hpp"
#include "util/embedded.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> stopping = false;

/// Raises the limit of open files, and returns limits with room for several hundred maps that each keep a
/// stream open.
http::HttpLimits http_limits() {
    rlimit files{};
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 16'384));
    setrlimit(RLIMIT_NOFILE, &files);
    return {.connections = 1024, .streams = 768, .upload_paths = {"/api/v1/imports"}};
}

/// Returns the outside broker's address, or nothing if the private broker is used. A flag overrides a
/// setting, whichever broker each names.
std::optional<mqtt::BrokerAddress> outside_broker(const services::Workspace& workspace,
                                                  const ServerOptions& given) {
    if (given.broker_url && given.mqtt_listen) {
        throw UsageError("--mqtt-listen is for the private broker, so it cannot go with --broker");
    }
    const std::string url = given.broker_url.value_or(workspace.settings.broker_url);
    if (given.mqtt_listen || (url.empty() && !given.broker_url)) {
        return std::nullopt;
    }
    return services::outside_broker_address(workspace, url);
}

void check_exposure(const services::Workspace& workspace, store::Store& store,
                    const std::vector<std::string>& listeners) {
    for (const std::string& listener : listeners) {
        if (!listener.empty() && !is_loopback(parse_endpoint(listener).host) &&
            !store.access_repository().has_accounts()) {
            refuse(
                "there is no account, so Didban listens on loopback only, and not on {}. Make one first:\n"
                "  didban user add NAME --role administrator --data {}",
                listener, workspace.folder.string());
        }
    }
}

}  // namespace

struct RunningServer::Parts {
    const services::Workspace* workspace = nullptr;
    std::optional<Descriptor> lock;
    std::optional<decode::Decoder> decoder;
    std::optional<services::CertificateReloader> certificate;
    std::optional<services::TableReloader> tables;
    std::optional<services::LiveState> live_state;
    std::optional<services::Pipeline> pipeline;
    std::optional<mqtt::PrivateBroker> private_broker;
    services::BrokerSession session;
    std::optional<services::IngestLoop> ingest_loop;
    std::optional<services::DispatchService> dispatch;
    std::optional<services::CrewService> crews;
    std::optional<services::PlaceService> places;
    std::optional<services::Authenticator> authenticator;
    std::optional<services::Maintenance> maintenance;
    std::optional<services::HeldReplay> held_replay;
    std::optional<services::ShareWatcher> share_watcher;
    std::optional<http::HttpServer> http;
    std::string http_url;
};

RunningServer::RunningServer(const services::Workspace& workspace, const ServerOptions& given)
    : parts_(std::make_unique<Parts>()) {
    Parts& parts = *parts_;
    parts.workspace = &workspace;
    const services::Settings& settings = workspace.settings;
    const std::filesystem::path settings_file = workspace.folder / "didban.toml";
    const Endpoint http = parse_endpoint(given.http_listen.value_or(settings.http_listen));
    const Endpoint mqtt = parse_endpoint(given.mqtt_listen.value_or(settings.mqtt_listen));
    const std::optional<mqtt::BrokerAddress> outside = outside_broker(workspace, given);
    parts.decoder.emplace(decode::parse_mappings(settings.text, settings_file.string()));

    const fleet::Share share =
        services::share_of(workspace, {given.regions, given.except_regions, given.share}, outside);

    catch_stop_signals();
    // The number of malloc arenas is limited, because each arena would keep the memory of its largest query.
    mallopt(M_ARENA_MAX, 4);
    // Fast bins are off, because each batch frees thousands of small messages that would then be merged.
    mallopt(M_MXFAST, 0);
    parts.lock.emplace(workspace.lock());
    services::ScratchFolder::remove_all(workspace);
    parts.certificate.emplace(workspace, !outside, [&parts] { parts.private_broker->reload(); });
    const http::TlsSource tls = parts.certificate->source();
    store::Store store = workspace.open_store(store::Store::Missing::create);
    if (!std::filesystem::exists(settings_file)) {
        replace_file(settings_file, embedded_file("data/didban.toml"));
    }
    if (store.is_shared()) {
        make_private_file(workspace.postgres_mark());
    }
    check_exposure(workspace, store,
                   outside ? std::vector{to_string(http)}
                           : std::vector{to_string(http), to_string(mqtt), settings.mqtt_tls_listen,
                                         settings.mqtt_certificate_listen});
    if (!tls && !is_loopback(http.host)) {
        spdlog::warn("passwords cross the network in the clear; `didban certificate HOST` sets up TLS");
    }
    parts.tables.emplace(workspace, *parts.decoder, !outside);
    if (!outside) {
        services::write_broker_credentials(workspace, store);
    }
    parts.session = services::own_session(workspace, store, share, outside);
    parts.session.sends_receipts = given.sends_receipts || settings.sends_receipts;
    const std::string& client_id = parts.session.client_id();
    // The wait is short, so that /healthz soon reports a locked store.
    store.wait_for_locks(2s);
    store.announce_server();
    parts.live_state.emplace(workspace.open_store(), workspace.standards, settings.rules, clock_now);
    parts.pipeline.emplace(std::move(store), workspace.standards, settings.rules,
                           std::bind_front(&services::LiveState::announce, &*parts.live_state), share,
                           parts.session.setup);

    if (!outside) {
        mqtt::PrivateBroker::Options options = services::private_broker_options(workspace, mqtt, client_id);
        options.prepare = [&](const mqtt::BrokerAddress& address) {
            // No tracker can connect yet, so no message gets into both sessions.
            parts.session.broker = address;
            services::finish_previous_session(workspace, parts.session, *parts.decoder, stop_requested);
            mqtt::establish_session(address, client_id, parts.decoder->subscriptions());
        };
        parts.private_broker.emplace(options);
    }
    parts.session.broker = outside ? *outside : parts.private_broker->address();
    parts.ingest_loop.emplace(
        services::IngestLoop::Source{parts.session.broker, client_id, parts.session.sends_receipts},
        *parts.decoder, *parts.pipeline, clock_now);
    parts.dispatch.emplace(workspace, *parts.pipeline, *parts.live_state,
                           [&parts] { parts.ingest_loop->wake(); });
    parts.crews.emplace(workspace, *parts.pipeline, *parts.live_state,
                        [&parts] { parts.ingest_loop->wake(); });
    parts.places.emplace(workspace);
    parts.authenticator.emplace(workspace, *parts.pipeline, is_loopback(http.host));
    parts.maintenance.emplace(workspace, *parts.pipeline, parts.authenticator->denials(),
                              parts.session.broker, !outside, *parts.tables, *parts.certificate);

    parts.held_replay.emplace(workspace, *parts.pipeline, *parts.decoder);
    if (!share.name.empty()) {
        parts.share_watcher.emplace(workspace, parts.session, *parts.pipeline, *parts.ingest_loop,
                                    *parts.decoder);
    }

    const Services services{workspace,
                            *parts.pipeline,
                            *parts.live_state,
                            *parts.dispatch,
                            *parts.crews,
                            *parts.places,
                            *parts.authenticator,
                            *parts.ingest_loop,
                            *parts.maintenance,
                            [&parts] { return parts.private_broker ? parts.private_broker->restarts() : 0; }};
    parts.http.emplace(
        http, [services](const http::Request& request) { return answer(request, services); }, http_limits(),
        tls);
    parts.http_url = (tls ? "https://" : "http://") + to_string(reachable({http.host, parts.http->port()}));
}

RunningServer::~RunningServer() = default;

void RunningServer::run(const std::function<void()>& on_ready) {
    if (!parts_->private_broker) {
        services::finish_previous_session(*parts_->workspace, parts_->session, *parts_->decoder,
                                          stop_requested);
    }
    for (bool was_ready = false; !stop_requested();) {
        parts_->ingest_loop->turn();
        if (!was_ready && parts_->ingest_loop->problem().empty()) {
            was_ready = true;
            on_ready();
        }
    }
    parts_->http.reset();
    parts_->share_watcher.reset();
    parts_->held_replay.reset();
    parts_->maintenance.reset();
    parts_->ingest_loop->finish();
}

std::vector<std::pair<std::string, std::string>> RunningServer::addresses() const {
    const std::string& base = parts_->http_url;
    return {{"Operations map", base + "/map"},
            {"Administration", base + "/admin"},
            {"QGIS plugin", base + "/plugins/didban.zip"},
            {"QGIS (OGC API Features)", base + "/"},
            {"Units as GeoJSON", base + "/layers/units.geojson"},
            {"Tracks as GeoJSON", base + "/layers/tracks.geojson"},
            {"Trackers publish to",
             to_string(mqtt::BrokerAddress{parts_->session.broker.host, parts_->session.broker.port,
                                           parts_->session.broker.tls}) +
                 " avl/CODE/position"}};
}

mqtt::BrokerAddress RunningServer::broker() const {
    return parts_->session.broker;
}

services::DispatchService& RunningServer::dispatch() {
    return *parts_->dispatch;
}

void catch_stop_signals() {
    std::signal(SIGPIPE, SIG_IGN);
    for (const int signal : {SIGINT, SIGTERM}) {
        std::signal(signal, [](int) { stopping = true; });
    }
}

bool stop_requested() {
    return stopping;
}

}  // namespace didban::api
