#include "app/running_server.hpp"

#include <malloc.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>

#include "access/secrets.hpp"
#include "app/broker_setup.hpp"
#include "app/dispatch_desk.hpp"
#include "app/gate.hpp"
#include "app/housekeeper.hpp"
#include "app/routes.hpp"
#include "core/embedded.hpp"
#include "core/file.hpp"
#include "core/hash.hpp"
#include "core/text.hpp"
#include "http/server.hpp"
#include "ingest/feed.hpp"
#include "live/board.hpp"
#include "mqtt/private_broker.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> stopping = false;

/// Room for several hundred maps, each with a stream that stays open.
HttpLimits http_limits() {
    rlimit files{};
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 16'384));
    setrlimit(RLIMIT_NOFILE, &files);
    return {.connections = 1024, .streams = 768};
}

/// Null for the private broker. A flag beats a setting, whichever broker each names.
std::optional<BrokerAddress> outside_broker(const Workspace& workspace, const Arguments& arguments) {
    if (arguments.has("--broker") && arguments.has("--mqtt-listen")) {
        throw UsageError("--mqtt-listen is for the private broker, so it cannot go with --broker");
    }
    const std::string url = arguments.get("--broker").value_or(workspace.settings.broker_url);
    if (arguments.has("--mqtt-listen") || (url.empty() && !arguments.has("--broker"))) {
        return std::nullopt;
    }
    return outside_broker_address(workspace, url);
}

void check_exposure(const Workspace& workspace, Store& store, const std::vector<std::string>& listeners) {
    for (const std::string& listener : listeners) {
        if (!listener.empty() && !is_loopback(parse_endpoint(listener).host) &&
            !store.keyring().has_accounts()) {
            refuse(
                "there is no account, so Didban listens on loopback only, and not on {}. Make one first:\n"
                "  didban user add NAME --role administrator --data {}",
                listener, workspace.folder.string());
        }
    }
}

/// Nodes that name the same broker and regions have the same share.
Share share_of(const Workspace& workspace, const Arguments& arguments,
               const std::optional<BrokerAddress>& outside) {
    const Settings& settings = workspace.settings;
    const bool has_flag = arguments.has("--regions") || arguments.has("--except-regions");
    const std::string taken = arguments.get("--regions").value_or(has_flag ? "" : settings.regions);
    const std::string left =
        arguments.get("--except-regions").value_or(has_flag ? "" : settings.except_regions);
    const std::string name = arguments.get("--share").value_or(settings.share);
    if (settings.store_url.empty() ? !(taken + left + name).empty() : !taken.empty() && !left.empty()) {
        throw UsageError(
            "shares and regions are for a PostgreSQL store, and a node either takes regions or leaves them");
    }
    Share share{.is_rest = taken.empty()};
    if (!(taken + left).empty()) {
        share.regions = parse_regions(taken + left, workspace.standards);
    }
    if (!settings.store_url.empty()) {
        const std::string broker = outside ? to_string(Endpoint{outside->host, outside->port})
                                           : digest_of(read_password(server_password_file(workspace)));
        const std::string usual = fmt::format("{} {} {}", broker, share.is_rest,
                                              join({share.regions.begin(), share.regions.end()}, ","));
        share.name = fmt::format("-{:08x}", stable_hash(name.empty() ? usual : name) >> 32);
    }
    return share;
}

}  // namespace

struct RunningServer::Parts {
    std::optional<Descriptor> lock;
    std::optional<Decoder> decoder;
    std::optional<Board> board;
    std::optional<Pipeline> pipeline;
    std::optional<PrivateBroker> private_broker;
    BrokerAddress broker;
    std::optional<Feed> feed;
    std::optional<DispatchDesk> dispatch;
    std::optional<Gate> gate;
    std::optional<Housekeeper> housekeeper;
    std::optional<HttpServer> http;
    std::string http_url;
};

std::vector<Option> server_options() {
    return {
        {"--http", "Where to serve HTTP (default: 127.0.0.1:8080)", Option::value, "HOST:PORT"},
        {"--mqtt-listen", "Where the private broker listens (default: 127.0.0.1:1883)", Option::value,
         "HOST:PORT"},
        {"--broker", "Use this existing broker, such as mqtt://127.0.0.1:1883", Option::value, "URL"},
        {"--receipts", "Tell trackers on avl/ID/receipt what has been stored", Option::flag},
        {"--regions", "Take only these provinces and EMS regions from the broker", Option::value, "LETTERS"},
        {"--except-regions", "Take everything but these", Option::value, "LETTERS"},
        {"--share", "Stand by for the other nodes that have this name", Option::value, "NAME"}};
}

RunningServer::RunningServer(const Workspace& workspace, const Arguments& arguments)
    : parts_(std::make_unique<Parts>()) {
    Parts& parts = *parts_;
    const Settings& settings = workspace.settings;
    const std::filesystem::path settings_file = workspace.folder / "didban.toml";
    const Endpoint http = parse_endpoint(arguments.get("--http").value_or(settings.http_listen));
    const Endpoint mqtt = parse_endpoint(arguments.get("--mqtt-listen").value_or(settings.mqtt_listen));
    const std::optional<BrokerAddress> outside = outside_broker(workspace, arguments);
    parts.decoder.emplace(parse_mappings(settings.text, settings_file.string()));

    const Share share = share_of(workspace, arguments, outside);
    const Tls tls =
        (settings.tls_certificate + settings.tls_key).empty()
            ? Tls()
            : load_tls(workspace.path_of(settings.tls_certificate), workspace.path_of(settings.tls_key));

    catch_stop_signals();
    // Each thread that got an arena of its own would keep the memory of its largest query.
    mallopt(M_ARENA_MAX, 4);
    parts.lock.emplace(workspace.lock());
    Store store = workspace.open_store(Store::Missing::create);
    if (!std::filesystem::exists(settings_file)) {
        replace_file(settings_file, embedded_file("data/didban.toml"));
    }
    check_exposure(workspace, store,
                   outside ? std::vector{to_string(http)}
                           : std::vector{to_string(http), to_string(mqtt), settings.mqtt_tls_listen,
                                         settings.mqtt_certificate_listen});
    if (!tls && !is_loopback(http.host)) {
        spdlog::warn("passwords cross the network in the clear; `didban certificate HOST` sets up TLS");
    }
    if (!outside) {
        hand_trackers_to_broker(workspace, store);
    }
    const std::string client_id =
        (settings.client_id.empty() ? "didban-" + store.id() : settings.client_id) + share.name;
    // A short wait, so that /healthz soon tells of a locked store.
    store.wait_for_locks(2s);
    parts.board.emplace(workspace.open_store(), workspace.standards, settings.rules, clock_now);
    parts.pipeline.emplace(std::move(store), workspace.standards, settings.rules,
                           std::bind_front(&Board::announce, &*parts.board), share);

    if (!outside) {
        PrivateBroker::Options options = private_broker_options(workspace, mqtt, client_id);
        options.prepare = [&](const BrokerAddress& address) {
            establish_session(address, client_id, parts.decoder->subscriptions());
        };
        parts.private_broker.emplace(options);
    }
    parts.broker = outside ? *outside : parts.private_broker->address();
    parts.feed.emplace(
        Feed::Source{parts.broker, client_id, arguments.has("--receipts") || settings.sends_receipts},
        *parts.decoder, *parts.pipeline, clock_now);
    parts.dispatch.emplace(workspace, *parts.pipeline, *parts.board, [&parts] { parts.feed->nudge(); });
    parts.gate.emplace(workspace, *parts.pipeline, is_loopback(http.host));
    parts.housekeeper.emplace(workspace, *parts.pipeline, parts.broker, !outside);

    const Services services{
        workspace,          *parts.pipeline,
        *parts.board,       *parts.dispatch,
        *parts.gate,        *parts.feed,
        *parts.housekeeper, [&parts] { return parts.private_broker ? parts.private_broker->restarts() : 0; }};
    parts.http.emplace(
        http, [services](const Request& request) { return answer(request, services); }, http_limits(), tls);
    parts.http_url = (tls ? "https://" : "http://") + to_string(reachable({http.host, parts.http->port()}));
}

RunningServer::~RunningServer() = default;

void RunningServer::run(const std::function<void()>& on_ready) {
    for (bool was_ready = false; !stop_requested();) {
        parts_->feed->turn();
        if (!was_ready && parts_->feed->problem().empty()) {
            was_ready = true;
            on_ready();
        }
    }
    parts_->http.reset();
    parts_->housekeeper.reset();
    parts_->feed->finish();
}

std::vector<std::pair<std::string, std::string>> RunningServer::addresses() const {
    const std::string& base = parts_->http_url;
    return {{"Operations map", base + "/map"},
            {"QGIS plugin", base + "/plugins/didban.zip"},
            {"QGIS (OGC API Features)", base + "/"},
            {"Units as GeoJSON", base + "/layers/units.geojson"},
            {"Tracks as GeoJSON", base + "/layers/tracks.geojson"},
            {"Trackers publish to",
             to_string(BrokerAddress{parts_->broker.host, parts_->broker.port, parts_->broker.tls}) +
                 " avl/CODE/position"}};
}

BrokerAddress RunningServer::broker() const {
    return parts_->broker;
}

DispatchDesk& RunningServer::dispatch() {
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

}  // namespace didban
