#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "util/value.hpp"

namespace didban::store {

class Database;

struct HeldMessage {
    /// The identifier that was over the limit. It is empty for a message that no mapping could read.
    std::string device;
    std::string topic;
    /// The device's report as JSON, or else the message as it came.
    std::string payload;
    Time received;
    /// True if it had not waited in the broker, so that `received` can date it.
    bool was_live = false;
    std::int64_t id = 0;
};

/// Keeps what the settings do not let Didban store yet, until they do.
class HeldMessages {
public:
    /// An id is the number of bytes up to the end of its message, so this is also a limit on ids.
    static constexpr std::int64_t most_bytes = std::int64_t{256} << 20;

    explicit HeldMessages(Database& database) : database_(database) {}

    /// Adds a message, and deletes the oldest ones beyond most_bytes.
    void add(const HeldMessage& message);

    /// Returns the oldest reports of identifiers that are now registered, bound or tracked.
    std::vector<HeldMessage> admitted_reports(std::size_t most);

    /// Returns the oldest of the unreadable messages whose id is greater than `after`.
    std::vector<HeldMessage> unreadable(std::int64_t after, std::size_t most);

    /// Returns false if another node has removed the message first.
    bool remove(const HeldMessage& message);
    void remove_before(Time time);

    /// Returns the ids of the oldest and the newest message, or zeros if there is none.
    std::pair<std::int64_t, std::int64_t> id_range();

    /// Returns a row for each device or topic, with the number of its messages and their times.
    std::vector<Properties> summary();

private:
    Database& database_;
};

}  // namespace didban::store
