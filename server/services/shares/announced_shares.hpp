#pragma once

#include <map>

#include "services/shares/broker_session.hpp"

namespace didban::services {

/// Follows the announcements on a broker as they are published. A session may be far behind, so this has a
/// connection of its own.
class AnnouncedShares {
public:
    explicit AnnouncedShares(const BrokerSession& session);

    /// Reads what has come, and waits up to `wait` for it.
    void receive(Duration wait);

    bool is_listening() const { return subscriber_.subscribed(); }
    const Roster& roster() const { return roster_; }

    /// Returns true if the last heartbeat of the session is not overdue.
    bool is_alive(const std::string& session) const;

    /// Returns true if the connection with this token has announced itself on this broker.
    bool has_token(const std::string& token) const;

    /// Removes an announcement from the broker. Throws SystemError if the broker does not confirm that.
    void remove(const std::string& session);

private:
    std::string topics_;
    mqtt::Subscriber subscriber_;
    Roster roster_;
    std::map<std::string, mqtt::Deadline> overdue_after_;
};

}  // namespace didban::services
