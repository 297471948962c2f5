#pragma once

#include "fleet/region.hpp"
#include "mqtt/subscriber.hpp"
#include "store/mailroom.hpp"

namespace didban {

/// The times of the reports that came on each avl/ID topic.
using ReportTimes = std::map<std::string, std::vector<Time>>;

/// Publishes the stored events and missions that belong to a share, and remembers in the store how far it has
/// got.
class Postman {
public:
    Postman(Subscriber& subscriber, const Share& share, const Standards& standards)
        : subscriber_(subscriber), share_(share), standards_(standards) {}

    /// Inside a commit.
    void collect(Mailroom& mailroom);

    /// Once that commit has succeeded.
    void deliver(const ReportTimes& receipts);

private:
    /// Ids in one table.
    struct Progress {
        const char* name;
        std::optional<std::int64_t> sent;
        /// The broker has everything up to here.
        std::int64_t acknowledged = 0;
        /// In the store, and in the commit that is under way.
        std::int64_t saved = -1;
        std::int64_t saving = -1;
    };

    void save(Progress& progress, Mailroom& mailroom);
    void send(Progress& progress, std::int64_t id, std::string_view owner, const std::string& topic,
              const std::string& payload);

    Subscriber& subscriber_;
    const Share& share_;
    const Standards& standards_;
    Progress of_events_{"events_published"};
    Progress of_letters_{"letters_published"};
    std::vector<Event> events_;
    std::vector<Letter> letters_;
};

}  // namespace didban
