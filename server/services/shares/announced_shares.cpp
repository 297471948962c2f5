#include "services/shares/announced_shares.hpp"

#include <algorithm>

namespace didban::services {

AnnouncedShares::AnnouncedShares(const BrokerSession& session)
    : topics_(session.setup.topics), subscriber_(session.broker, "", {topics_ + "+"}) {
    subscriber_.keep_quiet();
    subscriber_.listen_for_notices("");
}

void AnnouncedShares::receive(Duration wait) {
    std::vector<mqtt::Message> messages;
    subscriber_.receive(messages, wait);
    subscriber_.acknowledge();
    for (const mqtt::Message& message : messages) {
        if (message.kind != mqtt::Message::published) {
            roster_ = {};
            overdue_after_.clear();
        } else if (message.topic.starts_with(topics_)) {
            const std::string key = message.topic.substr(topics_.size());
            roster_.apply(key, message.payload);
            if (!message.retained) {
                overdue_after_[key] = mqtt::after(ShareRouter::heartbeat_interval * 3 / 2);
            }
        }
    }
}

bool AnnouncedShares::is_alive(const std::string& session) const {
    const auto found = overdue_after_.find(announcement_key(session));
    return found != overdue_after_.end() && !mqtt::passed(found->second) && roster_.find(session) != nullptr;
}

bool AnnouncedShares::has_token(const std::string& token) const {
    return std::ranges::count(roster_.entries(), token, &Announcement::token) > 0;
}

void AnnouncedShares::remove(const std::string& session) {
    const std::string key = announcement_key(session);
    subscriber_.publish(topics_ + key, "", {}, true);
    for (const mqtt::Deadline deadline = mqtt::after(std::chrono::seconds(5));
         subscriber_.unpublished() > 0;) {
        if (mqtt::passed(deadline)) {
            fail("the broker does not confirm the end of the session {}", session);
        }
        receive(Duration(20));
    }
    roster_.apply(key, "");
}

}  // namespace didban::services
