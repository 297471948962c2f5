#pragma once

#include "fleet/region.hpp"
#include "mqtt/subscriber.hpp"
#include "store/messages/outbox.hpp"
#include "store/store.hpp"

namespace didban::services {

/// The times of the reports that came on each avl/ID topic.
using ReportTimes = std::map<std::string, std::vector<Time>>;

/// Publishes the stored events and missions that belong to a share, and remembers in the store how far it has
/// got.
class OutboxPublisher {
public:
    OutboxPublisher(mqtt::Subscriber& subscriber, fleet::Share share, const Standards& standards)
        : subscriber_(subscriber), share_(std::move(share)), standards_(standards) {}

    /// Call the first inside a commit, and the second after that has succeeded. Both come before collect().
    void save_progress(store::Store& store);
    void note_progress_saved();

    /// Changes the regions. The missions of those that are gained are sent again, since nobody may have.
    void set_share(const fleet::Share& share);

    /// Reads what is to be published. Call it outside a commit, so that it reads nothing that may be undone.
    void collect(store::Store& store);

    /// Publishes what collect() read, and the receipts.
    void deliver(const ReportTimes& receipts);

private:
    /// How far the rows of one table have been published, by their ids.
    struct Progress {
        const char* name;
        std::optional<std::int64_t> sent;
        /// The broker has acknowledged every row up to this id.
        std::int64_t acknowledged = 0;
        /// `saved` is the id in the store, and `saving` is the id in the commit that is under way.
        std::int64_t saved = -1;
        std::int64_t saving = -1;
    };

    void save(Progress& progress, store::Store& store);
    void send(Progress& progress, std::int64_t id, std::string_view owner, const std::string& topic,
              const std::string& payload);

    mqtt::Subscriber& subscriber_;
    fleet::Share share_;
    /// While missions are sent again, those up to this id went out already if `earlier_share_` covers them.
    std::int64_t resent_up_to_ = 0;
    fleet::Share earlier_share_;
    const Standards& standards_;
    Progress of_events_{"events_published"};
    Progress of_missions_{"letters_published"};
    std::vector<fleet::Event> events_;
    std::vector<store::OutboxMessage> missions_;
};

}  // namespace didban::services
