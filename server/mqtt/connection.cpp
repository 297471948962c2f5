#include "mqtt/connection.hpp"

#include <fcntl.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <limits>
#include <thread>
#include <vector>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::mqtt {
namespace {

using namespace std::chrono_literals;

constexpr int keepalive_s = 30;
constexpr Duration greeting_time = 10s;
constexpr Duration shortest_pause = 50ms;
constexpr Duration longest_pause = 1s;

std::string describe(int result) {
    return result == MOSQ_ERR_ERRNO ? std::strerror(errno)
           : result == MOSQ_ERR_EAI ? "no such host"
           : result == MOSQ_ERR_TLS ? "TLS failed; check the port, and that the broker's certificate has "
                                      "this host name and is signed by ca_file"
                                    : mosquitto_strerror(result);
}

std::string connect_client(mosquitto* client, const BrokerAddress& address,
                           const Connection::Session& session) {
    mosquitto_property* properties = nullptr;
    mosquitto_property_add_int16(&properties, MQTT_PROP_RECEIVE_MAXIMUM, session.receive_maximum);
    if (session.lasts()) {
        mosquitto_property_add_int32(&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL,
                                     std::numeric_limits<std::uint32_t>::max());
    }
    const int result = mosquitto_connect_bind_v5(client, address.host.c_str(), address.port, keepalive_s,
                                                 nullptr, properties);
    std::string error = result == MOSQ_ERR_SUCCESS ? "" : describe(result);
    mosquitto_property_free_all(&properties);
    return error;
}

void cork(int socket, int on) {
    setsockopt(socket, IPPROTO_TCP, TCP_CORK, &on, sizeof on);
}

}  // namespace

void check_topic(const std::string& topic) {
    if (topic.empty() || mosquitto_pub_topic_check(topic.c_str()) != MOSQ_ERR_SUCCESS ||
        mosquitto_validate_utf8(topic.data(), static_cast<int>(topic.size())) != MOSQ_ERR_SUCCESS) {
        refuse("'{}' cannot be an MQTT topic: it must be text without + or #", printable(topic));
    }
}

Connection::Connection(BrokerAddress address, Session session, Events events)
    : address_(std::move(address)),
      session_(std::move(session)),
      events_(std::move(events)),
      problem_(fmt::format("not yet connected to the broker at {}", to_string(address_))) {
    [[maybe_unused]] static const int initialised = mosquitto_lib_init();
    client_ = make_client();
}

Connection::~Connection() = default;

std::shared_ptr<mosquitto> Connection::make_client() const {
    std::shared_ptr<mosquitto> client(
        mosquitto_new(session_.client_id.empty() ? nullptr : session_.client_id.c_str(), !session_.lasts(),
                      nullptr),
        mosquitto_destroy);
    if (!client) {
        refuse("cannot make the MQTT client '{}': {}", printable(session_.client_id), std::strerror(errno));
    }
    // Without this the library writes each acknowledgement the moment it has read the message.
    mosquitto_threaded_set(client.get(), true);
    mosquitto_int_option(client.get(), MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_int_option(client.get(), MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_int_option(client.get(), MOSQ_OPT_SEND_MAXIMUM, std::numeric_limits<std::uint16_t>::max());
    if (!address_.username.empty() &&
        mosquitto_username_pw_set(client.get(), address_.username.c_str(), address_.password.c_str()) != 0) {
        refuse("'{}' cannot be an MQTT user name", printable(address_.username));
    }
    if (address_.tls && address_.ca_file.empty()) {
        mosquitto_int_option(client.get(), MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    } else if (address_.tls && mosquitto_tls_set(client.get(), address_.ca_file.c_str(), nullptr, nullptr,
                                                 nullptr, nullptr) != 0) {
        refuse("cannot read the broker's CA file {}", address_.ca_file);
    }
    return client;
}

void Connection::dial() {
    try {
        client_ = client_ ? client_ : make_client();
    } catch (const InputError& error) {
        return drop(error.what());
    }
    // Looking up a name and connecting can block for minutes, and must hold up neither the caller nor exit.
    std::packaged_task<std::string()> task([client = client_, address = address_, session = session_] {
        return connect_client(client.get(), address, session);
    });
    connect_result_ = task.get_future();
    std::thread(std::move(task)).detach();
    state_ = State::dialling;
}

void Connection::finish_dialling() {
    refused_ = false;
    if (const std::string error = std::exchange(connect_result_, {}).get(); !error.empty()) {
        return drop(error);
    }
    fcntl(mosquitto_socket(client_.get()), F_SETFD, FD_CLOEXEC);
    listen_to_client();
    state_ = State::greeting;
    state_ends_ = after(greeting_time);
}

Connection& Connection::owner(void* data) {
    auto& connection = *static_cast<Connection*>(data);
    connection.heard_ = true;
    return connection;
}

void Connection::listen_to_client() {
    using Extras = const mosquitto_property*;
    mosquitto* client = client_.get();
    mosquitto_user_data_set(client, this);
    mosquitto_log_callback_set(client, [](mosquitto*, void* data, int level, const char* text) {
        if (level == MOSQ_LOG_ERR && owner(data).error_detail_.empty()) {
            const bool is_tls = std::string_view(text).starts_with("OpenSSL");
            owner(data).error_detail_ = is_tls ? fmt::format("{} ({})", describe(MOSQ_ERR_TLS), text) : text;
        }
    });
    mosquitto_connect_v5_callback_set(client, [](mosquitto*, void* data, int reason, int flags, Extras) {
        owner(data).on_connack(reason, flags);
    });
    mosquitto_disconnect_v5_callback_set(client, [](mosquitto*, void* data, int reason, Extras) {
        if (reason >= first_failure_reason) {
            owner(data).error_detail_ = mosquitto_reason_string(reason);
        }
    });
    mosquitto_message_callback_set(client, [](mosquitto*, void* data, const mosquitto_message* message) {
        if (owner(data).events_.message) {
            owner(data).events_.message(*message);
        }
    });
    mosquitto_publish_v5_callback_set(client, [](mosquitto*, void* data, int id, int reason, Extras) {
        owner(data).events_.published(id, reason);
    });
    mosquitto_subscribe_callback_set(client, [](mosquitto*, void* data, int id, int count, const int* qos) {
        if (owner(data).events_.subscribed) {
            owner(data).events_.subscribed(id, {qos, static_cast<std::size_t>(count)});
        }
    });
    mosquitto_unsubscribe_callback_set(client, [](mosquitto*, void* data, int id) {
        if (owner(data).events_.unsubscribed) {
            owner(data).events_.unsubscribed(id);
        }
    });
}

void Connection::on_connack(int reason, int flags) {
    if (reason != 0) {
        refused_ = true;
        const bool login = reason == MQTT_RC_NOT_AUTHORIZED || reason == MQTT_RC_BAD_USERNAME_OR_PASSWORD;
        const bool old = reason == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION;
        error_detail_ = fmt::format("it answered \"{}\"{}", mosquitto_reason_string(reason),
                                    login ? "; check the user name and password"
                                    : old ? "; it must speak MQTT 5"
                                          : "");
        return;
    }
    // With a log callback the library formats two lines for every message.
    mosquitto_log_callback_set(client_.get(), nullptr);
    state_ = State::connected;
    state_ends_ = after(longest_pause);
    problem_.clear();
    events_.connected((flags & 1) != 0);
}

void Connection::drop(const std::string& reason) {
    const bool was_connected = connected();
    problem_ = fmt::format("{} the broker at {}: {}", was_connected ? "lost" : "cannot connect to",
                           to_string(address_), error_detail_.empty() ? reason : error_detail_);
    error_detail_.clear();
    client_.reset();
    // A connection that ends at once, as when two clients share a name, counts as a failed attempt.
    const bool lasted = was_connected && passed(state_ends_);
    pause_ = lasted ? shortest_pause : std::clamp(pause_ * 2, shortest_pause, longest_pause);
    state_ = State::resting;
    state_ends_ = after(pause_);
    if (was_connected) {
        events_.lost();
    }
}

bool Connection::check(int result) {
    if (result != MOSQ_ERR_SUCCESS) {
        drop(describe(result));
    } else if (mosquitto_socket(client_.get()) < 0) {
        drop("the connection was closed");
    }
    return open();
}

bool Connection::read() {
    if (!open()) {
        return false;
    }
    // Only EAGAIN shows that both the socket and OpenSSL's buffer are empty. Queuing a reply leaves EAGAIN
    // too, from the library's wake-up pipe, which nothing here reads.
    errno = 0;
    heard_ = false;
    const int result = mosquitto_loop_read(client_.get(), 1);
    const bool drained = errno == EAGAIN && !heard_;
    return check(result) && connected() && !drained;
}

void Connection::flush(Deadline deadline) {
    if (!open() || !check(mosquitto_loop_misc(client_.get()))) {
        return;
    }
    while (mosquitto_want_write(client_.get())) {
        // The library writes each packet by itself. With TCP_CORK, thousands of them share one TCP segment.
        cork(mosquitto_socket(client_.get()), 1);
        if (!check(mosquitto_loop_write(client_.get(), 1))) {
            return;
        }
        cork(mosquitto_socket(client_.get()), 0);
        if (!mosquitto_want_write(client_.get()) || passed(deadline)) {
            return;
        }
        poll_socket(POLLOUT, deadline);
    }
}

short Connection::poll_socket(short events, Deadline deadline) const {
    const auto left = std::chrono::ceil<Duration>(deadline - std::chrono::steady_clock::now());
    pollfd watched{mosquitto_socket(client_.get()), events, 0};
    // Wakes each second, so that keepalives are sent in time.
    poll(&watched, 1, static_cast<int>(std::clamp<Duration>(left, 0s, 1s).count()));
    return watched.revents;
}

void Connection::wait(Deadline deadline, bool or_writable) {
    if (state_ == State::resting) {
        std::this_thread::sleep_until(std::min(deadline, state_ends_));
        if (passed(state_ends_)) {
            dial();
        }
    } else if (state_ == State::dialling) {
        if (connect_result_.wait_until(deadline) == std::future_status::ready) {
            finish_dialling();
        }
    } else {
        const bool writing = or_writable && mosquitto_want_write(client_.get());
        const short seen =
            poll_socket(static_cast<short>(POLLIN | POLLRDHUP | (writing ? POLLOUT : 0)), deadline);
        if (state_ == State::greeting && ((seen & POLLRDHUP) != 0 || passed(state_ends_))) {
            // The library does not notice a hang-up in the middle of a TLS handshake.
            read();
            if (state_ == State::greeting) {
                drop("no MQTT answer; check the port, and mqtt:// against mqtts://");
            }
        }
    }
}

void Connection::disconnect() {
    if (!connected()) {
        return;
    }
    const Deadline deadline = after(500ms);
    flush(deadline);
    if (!connected()) {
        return;
    }
    // Closing with unread bytes would reset the connection, and the broker might miss the last packets.
    const int socket = fcntl(mosquitto_socket(client_.get()), F_DUPFD_CLOEXEC, 0);
    mosquitto_disconnect(client_.get());
    mosquitto_loop_write(client_.get(), 1);
    std::array<char, 1 << 16> unread{};
    pollfd watched{socket, POLLIN, 0};
    while (!passed(deadline) && poll(&watched, 1, 100) > 0 &&
           recv(socket, unread.data(), unread.size(), 0) > 0) {
    }
    close(socket);
    client_.reset();
    state_ = State::resting;
}

int Connection::publish(const std::string& topic, std::string_view payload, bool retain) {
    int id = 0;
    const int result = mosquitto_publish(client_.get(), &id, topic.c_str(), static_cast<int>(payload.size()),
                                         payload.data(), 1, retain);
    if (result != MOSQ_ERR_SUCCESS) {
        refuse("cannot publish on '{}': {}", printable(topic), describe(result));
    }
    return id;
}

int Connection::subscribe(std::span<const std::string> filters) {
    std::vector<char*> names;
    for (const std::string& filter : filters) {
        names.push_back(const_cast<char*>(filter.c_str()));
    }
    int id = 0;
    mosquitto_subscribe_multiple(client_.get(), &id, static_cast<int>(names.size()), names.data(), 1,
                                 MQTT_SUB_OPT_NO_LOCAL | MQTT_SUB_OPT_SEND_RETAIN_NEW, nullptr);
    return id;
}

int Connection::subscribe_with_echo(const std::string& filter) {
    int id = 0;
    mosquitto_subscribe(client_.get(), &id, filter.c_str(), 1);
    return id;
}

int Connection::unsubscribe(const std::string& filter) {
    int id = 0;
    mosquitto_unsubscribe(client_.get(), &id, filter.c_str());
    return id;
}

}  // namespace didban::mqtt
