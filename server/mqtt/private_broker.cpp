#include "mqtt/private_broker.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>

#include "mqtt/child_process.hpp"
#include "mqtt/connection.hpp"
#include "util/error.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::mqtt {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr std::string_view port_advice =
    "Choose another address with --mqtt-listen HOST:PORT, or use the broker that is already there with "
    "--broker mqtt://HOST:PORT";

// "user root" only stops a Mosquitto started by root from changing user, which would clear its parent-death
// signal and shut it out of its folder.
constexpr std::string_view settings = R"(# Written by didban at each start; changes are lost.
user root
sys_interval 2
persistence true
persistence_file mosquitto.db
autosave_interval 30
max_queued_messages 5000000
max_queued_bytes 1000000000
max_inflight_messages 200
queue_qos0_messages true
upgrade_outgoing_qos true
max_packet_size 4194304
connection_messages false
log_dest stderr
log_timestamp_format %Y-%m-%dT%H:%M:%S
log_type error
log_type warning
log_type notice
)";

std::string find_program(const std::string& name) {
    const char* path = std::getenv("PATH");
    const std::string folders =
        name.find('/') != std::string::npos
            ? "."
            : fmt::format("{}:/usr/sbin:/usr/local/sbin", path != nullptr ? path : "");
    for (const std::string_view folder : split(folders, ':')) {
        const fs::path candidate = fs::path(folder) / name;
        if (!folder.empty() && access(candidate.c_str(), X_OK) == 0 && fs::is_regular_file(candidate)) {
            return fs::absolute(candidate);
        }
    }
    fail(
        "cannot find the MQTT broker program '{}'. Install it with 'apt-get install mosquitto', or use an "
        "existing broker with --broker mqtt://HOST:PORT",
        name);
}

Descriptor open_file(const fs::path& path, int flags) {
    Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | flags, 0600));
    if (!file) {
        fail("cannot write {}: {}", path.string(), std::strerror(errno));
    }
    return file;
}

Descriptor lock(const fs::path& path, Duration timeout, std::string_view holder) {
    Descriptor file = open_file(path, 0);
    for (const Deadline deadline = after(timeout); flock(file.get(), LOCK_EX | LOCK_NB) != 0;) {
        if (passed(deadline)) {
            fail("{} is using {}. Stop it, or choose another folder with --data", holder,
                 path.parent_path().string());
        }
        std::this_thread::sleep_for(10ms);
    }
    return file;
}

std::uint16_t claimable_port(const Endpoint& endpoint) {
    return local_endpoint(listen_on(endpoint, port_advice)).port;
}

}  // namespace

PrivateBroker::PrivateBroker(Options options) : options_(std::move(options)) {
    options_.program = find_program(options_.program);
    make_folder(options_.folder);
    server_lock_ = lock(options_.folder / "server.lock", 2s, "another didban server");
    // The broker inherits this lock, so after a SIGKILL it is held until the queue has been saved.
    queue_lock_ = lock(options_.folder / "queue.lock", 2min, "the Mosquitto of an earlier server");
    if (options_.listen.port != 0) {
        claimable_port(options_.listen);
    }
    if (options_.prepare) {
        // Stopping it saves the session, which then also survives a crash before the first autosave.
        const Endpoint private_port{"127.0.0.1", claimable_port({"127.0.0.1", 0})};
        const auto broker = launch(private_port, "");
        options_.prepare({private_port.host, private_port.port, false, options_.username, options_.password});
    }
    options_.listen.port = claimable_port(options_.listen);

    // A child process ends with the thread that started it, so one long-lived thread starts every broker.
    std::promise<void> started;
    std::future<void> outcome = started.get_future();
    supervisor_ = std::jthread(&PrivateBroker::supervise, this, std::move(started), stop_.get_future());
    outcome.get();
}

PrivateBroker::~PrivateBroker() {
    stop_.set_value();
}

BrokerAddress PrivateBroker::address() const {
    return {reachable(options_.listen).host, options_.listen.port, false, options_.username,
            options_.password};
}

std::unique_ptr<ChildProcess> PrivateBroker::launch(const Endpoint& listen,
                                                    const std::string& extra_settings) const {
    claimable_port(listen);
    write_all(open_file(options_.folder / "mosquitto.conf", O_TRUNC).get(),
              fmt::format("{}{}listener {} {}\n{}\n", settings, options_.access_settings, listen.port,
                          listen.host, extra_settings),
              "the broker's settings");
    auto broker = std::make_unique<ChildProcess>(
        std::vector<std::string>{options_.program, "-c", "mosquitto.conf"}, options_.folder,
        open_file(options_.folder / "mosquitto.log", O_TRUNC), queue_lock_);
    for (const Deadline deadline = after(2min); !accepts_connections(reachable(listen));) {
        if (!broker->running() || passed(deadline)) {
            fail("the MQTT broker did not start: {}. Its settings, log and queue are in {}",
                 last_logged_error(), options_.folder.string());
        }
        std::this_thread::sleep_for(5ms);
    }
    return broker;
}

void PrivateBroker::supervise(std::promise<void> started, const std::future<void>& stop) {
    std::unique_ptr<ChildProcess> broker;
    try {
        broker = launch(options_.listen, options_.extra_settings);
    } catch (const std::exception&) {
        return started.set_exception(std::current_exception());
    }
    started.set_value();
    while (stop.wait_for(broker ? 200ms : 2000ms) == std::future_status::timeout) {
        if (broker && broker->running()) {
            if (must_reload_.exchange(false)) {
                broker->send_signal(SIGHUP);
            }
            continue;
        }
        if (broker) {
            spdlog::error("the MQTT broker ended ({}); restarting it", last_logged_error());
            broker.reset();
        }
        try {
            broker = launch(options_.listen, options_.extra_settings);
            ++restarts_;
        } catch (const std::exception& error) {
            spdlog::error("{}", error.what());
        }
    }
}

std::string PrivateBroker::last_logged_error() const {
    std::ifstream log(options_.folder / "mosquitto.log");
    std::string last = "it logged no error";
    for (std::string line; std::getline(log, line);) {
        if (const std::size_t start = line.find("Error:"); start != std::string::npos) {
            last = printable(line.substr(start), 300);
        }
    }
    return last;
}

}  // namespace didban::mqtt
