#include "app/running_server.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>

#include <csignal>
#include <cstring>
#include <thread>

#include "app/dispatch_desk.hpp"
#include "app/routes.hpp"
#include "core/embedded.hpp"
#include "core/file.hpp"
#include "http/server.hpp"
#include "ingest/feed.hpp"
#include "live/board.hpp"
#include "mqtt/private_broker.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> stopping = false;

/// Two servers on one store would take each other's session from the broker.
Descriptor lock_folder(const std::filesystem::path& folder) {
    std::filesystem::create_directories(folder);
    Descriptor lock(open((folder / "serve.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644));
    if (lock.get() < 0) {
        fail("cannot write in {}: {}; choose another folder with --data", folder.string(),
             std::strerror(errno));
    }
    // A server that was just killed holds the lock for a moment more.
    for (int tries = 0; flock(lock.get(), LOCK_EX | LOCK_NB) != 0; ++tries) {
        if (tries == 100) {
            fail("another didban is already serving {}; stop it, or choose another folder with --data",
                 folder.string());
        }
        std::this_thread::sleep_for(20ms);
    }
    return lock;
}

/// Room for several hundred maps, each with a stream that stays open.
HttpLimits http_limits() {
    rlimit files{};
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 16'384));
    setrlimit(RLIMIT_NOFILE, &files);
    return {.connections = 1024, .streams = 768};
}

/// Null for the private broker. A flag beats a setting, whichever broker each names.
std::optional<BrokerAddress> outside_broker(const Settings& settings, const Arguments& arguments) {
    if (arguments.has("--broker") && arguments.has("--mqtt-listen")) {
        throw UsageError("--mqtt-listen is for the private broker, so it cannot go with --broker");
    }
    const std::string url = arguments.get("--broker").value_or(settings.broker_url);
    if (arguments.has("--mqtt-listen") || (url.empty() && !arguments.has("--broker"))) {
        return std::nullopt;
    }
    BrokerAddress address = parse_broker_url(url);
    address.ca_file = settings.broker_ca_file;
    return address;
}

}  // namespace

struct RunningServer::Parts {
    std::optional<Descriptor> lock;
    std::optional<Decoder> decoder;
    std::optional<Board> board;
    std::optional<Pipeline> pipeline;
    std::optional<PrivateBroker> private_broker;
    BrokerAddress broker;
    std::optional<Subscriber> subscriber;
    std::optional<Feed> feed;
    std::optional<DispatchDesk> dispatch;
    std::optional<HttpServer> http;
    std::string http_url;
};

std::vector<Option> server_options() {
    return {{"--http", "Where to serve HTTP (default: 127.0.0.1:8080)", Option::value, "HOST:PORT"},
            {"--mqtt-listen", "Where the private broker listens (default: 127.0.0.1:1883)", Option::value,
             "HOST:PORT"},
            {"--broker", "Use this existing broker, such as mqtt://127.0.0.1:1883", Option::value, "URL"}};
}

RunningServer::RunningServer(const Workspace& workspace, const Arguments& arguments)
    : parts_(std::make_unique<Parts>()) {
    Parts& parts = *parts_;
    const Settings& settings = workspace.settings;
    const std::filesystem::path settings_file = workspace.folder / "didban.toml";
    const Endpoint http = parse_endpoint(arguments.get("--http").value_or(settings.http_listen));
    const Endpoint mqtt = parse_endpoint(arguments.get("--mqtt-listen").value_or(settings.mqtt_listen));
    const std::optional<BrokerAddress> outside = outside_broker(settings, arguments);
    parts.decoder.emplace(parse_mappings(settings.text, settings_file.string()));

    catch_stop_signals();
    parts.lock.emplace(lock_folder(workspace.folder));
    Store store = workspace.open_store(Store::Missing::create);
    if (!std::filesystem::exists(settings_file)) {
        replace_file(settings_file, embedded_file("data/didban.toml"));
    }
    const std::string client_id = settings.client_id.empty() ? "didban-" + store.id() : settings.client_id;
    // A short wait, so that /healthz soon tells of a locked store.
    store.wait_for_locks(2s);
    parts.board.emplace(workspace.open_store(), workspace.standards, settings.rules, clock_now);
    parts.pipeline.emplace(std::move(store), workspace.standards, settings.rules,
                           std::bind_front(&Board::announce, &*parts.board));

    const std::vector<std::string> filters = parts.decoder->subscriptions();
    if (!outside) {
        parts.private_broker.emplace(PrivateBroker::Options{
            mqtt, workspace.folder / "broker", settings.broker_program,
            [=](const BrokerAddress& address) { establish_session(address, client_id, filters); }});
    }
    parts.broker = outside ? *outside : parts.private_broker->address();
    parts.subscriber.emplace(parts.broker, client_id, filters);
    parts.feed.emplace(*parts.subscriber, *parts.decoder, *parts.pipeline, clock_now);

    parts.dispatch.emplace(workspace, *parts.pipeline, *parts.board, [&parts] { parts.feed->nudge(); });

    const Services services{workspace,
                            *parts.pipeline,
                            *parts.board,
                            *parts.dispatch,
                            [&parts] { return parts.feed->problem(); },
                            [&parts] { return parts.private_broker ? parts.private_broker->restarts() : 0; }};
    parts.http.emplace(
        http, [services](const Request& request) { return answer(request, services); }, http_limits());
    parts.http_url = "http://" + to_string(reachable({http.host, parts.http->port()}));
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
    parts_->feed->finish();
}

std::vector<std::pair<std::string, std::string>> RunningServer::addresses() const {
    const std::string& base = parts_->http_url;
    return {{"Operations map", base + "/map"},
            {"QGIS plugin", base + "/plugins/didban.zip"},
            {"QGIS (OGC API Features)", base + "/"},
            {"Units as GeoJSON", base + "/layers/units.geojson"},
            {"Tracks as GeoJSON", base + "/layers/tracks.geojson"},
            {"Trackers publish to", to_string(parts_->broker) + " avl/CODE/position"}};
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
