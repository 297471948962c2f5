#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mqtt/connection.hpp"
#include "mqtt/outbox.hpp"

namespace didban::mqtt {

struct Message {
    /// The last two are notices that a connection has begun. They have no topic.
    enum Kind { published, new_session, kept_session };

    std::string topic;
    std::string payload;   ///< Cut to most_payload_bytes + 1.
    std::size_t size = 0;  ///< Of the payload as it was sent.
    int packet_id = 0;     ///< The same when a message is delivered again; 0 at QoS 0.
    bool retained = false;
    bool backlog = false;  ///< It may have waited in the broker, so its arrival says nothing of its age.
    Kind kind = published;
};

/// A persistent QoS 1 subscription that acknowledges only when told to. For one thread.
/// What was not acknowledged when a connection ended is delivered again.
class Subscriber {
public:
    static constexpr int receive_maximum = 16'384;
    static constexpr std::size_t most_payload_bytes = std::size_t{256} << 10;

    /// Connects in receive(). Throws InputError for an impossible filter or an unreadable CA file.
    Subscriber(BrokerAddress address, std::string client_id, std::vector<std::string> filters);
    ~Subscriber();

    /// Waits up to `wait` for a first message, then appends what is readable now, up to about `most`
    /// messages or 16 MiB. Also returns early on becoming subscribed, and after running a publish callback.
    void receive(std::vector<Message>& out, Duration wait, std::size_t most = receive_maximum);

    /// Subscribes to these filters too, without a break in receiving.
    void add_filters(std::vector<std::string> filters);

    /// Makes receive() give a notice before the messages of each connection. A filter that is not empty is
    /// subscribed to before the others, brings this client's own messages too, and may be denied. Call it
    /// before the first receive().
    void listen_for_notices(std::string filter) { notice_filter_ = std::move(filter); }

    const std::vector<std::string>& filters() const { return filters_; }

    /// Acknowledges everything handed out so far, and sends what publish() was given.
    void acknowledge();

    /// Queues a message at QoS 1. It is sent from the next acknowledge() on, and again after a lost
    /// connection. The callback runs inside receive(), unless the broker refuses the message. Throws
    /// InputError for an impossible topic.
    void publish(std::string topic, std::string payload, std::function<void()> on_acknowledged = {},
                 bool retain = false);

    /// Returns the number of messages given to publish() that the broker has not answered yet.
    std::size_t unpublished() const { return held_.size() + outbox_.size(); }

    /// Stops it from logging its connection problems.
    void keep_quiet() { is_quiet_ = true; }

    bool subscribed() const { return subscribed_; }

    /// Returns true if messages that waited in the broker may still be coming.
    bool in_backlog() const { return backlog_; }

    /// Returns the reason why it is not subscribed, or empty text if it is.
    std::string problem() const;

    /// Returns how often the broker has accepted a connection.
    std::uint64_t connections() const { return connections_; }

private:
    bool owes_acknowledgements() const { return received_ != acknowledged_; }
    void on_connected(bool session_present);
    void on_lost();
    void on_subscribed(int packet_id, std::span<const int> reasons);
    void on_probe_answered(int packet_id);
    void on_message(const mosquitto_message& message);
    bool is_copy_of_previous(const Message& message);
    void send(Deadline deadline);
    void log_changes();

    std::vector<std::string> filters_;
    std::optional<std::string> notice_filter_;
    int notice_subscription_ = 0;
    std::vector<Outbox::Pending> held_;
    Outbox outbox_;
    std::vector<std::function<void()>> callbacks_due_;

    std::vector<Message>* batch_ = nullptr;
    std::size_t batch_bytes_ = 0;
    Message previous_;
    std::ptrdiff_t copies_ = 0;

    bool is_quiet_ = false;
    bool subscribed_ = false;
    bool has_new_filters_ = false;
    std::string denial_;
    Deadline subscribe_again_;
    std::string logged_problem_;
    std::uint64_t connections_ = 0;
    std::uint64_t received_ = 0;
    std::uint64_t acknowledged_ = 0;

    bool backlog_ = false;
    int probe_id_ = 0;
    std::uint64_t acknowledged_at_probe_ = 0;
    std::uint64_t fullest_window_ = 0;

    Connection connection_;
};

/// Subscribes and leaves, acknowledging nothing, so that the broker keeps messages from now on.
/// Throws SystemError if that cannot be done.
void establish_session(const BrokerAddress& address, const std::string& client_id,
                       const std::vector<std::string>& filters);

}  // namespace didban::mqtt
