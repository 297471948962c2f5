#pragma once

#include <atomic>
#include <mutex>
#include <set>
#include <unordered_map>

#include "decode/decoder.hpp"
#include "mqtt/subscriber.hpp"
#include "services/ingest/shares/roster.hpp"
#include "store/messages/share_records.hpp"
#include "store/store.hpp"

namespace didban::services {

/// A session whose share now has another one is read under the share's name with this ending.
constexpr std::string_view earlier_session_suffix = "-old";

/// Says which session on which broker a pipeline reads.
struct SessionSetup {
    /// Its name and its roster are ignored. A pipeline that reads no broker has an empty session.
    store::ShareRecord record;
    /// The start of the topics of the announcements. It is empty if the store has only one server.
    std::string topics;
    /// If this is set, the session belongs to a share that has stopped. It is emptied, and then it leaves.
    std::optional<Announcement> stopped_share;
};

/// Decides which reports of a session this node stores. It leaves a report only to a share that has announced
/// itself earlier in the same stream of messages, so no report is left to nobody.
class ShareRouter {
public:
    static constexpr Duration heartbeat_interval = std::chrono::seconds(2);

    ShareRouter(fleet::Share share, SessionSetup setup);

    /// Returns the share together with the regions that this node stores because nobody takes them. Any
    /// thread may call this and the functions up to reload().
    fleet::Share taken() const;

    const std::string& place() const { return setup_.record.place; }

    /// Call it before the subscriber connects.
    void prepare(mqtt::Subscriber& subscriber) const;

    /// Publishes the announcement if it is due. Call it often, and only while this node holds the share.
    void announce(mqtt::Subscriber& subscriber, const decode::Decoder& decoder);

    /// Returns true if, at the last announce(), the broker had no older messages for the session.
    bool has_caught_up() const { return has_caught_up_; }

    /// Returns true if another node has read the session since this one connected. What this node has
    /// received may then be stored already, so it must drop its connection.
    bool was_taken_over() const { return was_taken_over_; }
    void note_connection_dropped();

    /// Reads the roster again, because a commit may have been undone. Call this and the functions below only
    /// inside a commit.
    void reload(store::Store& store);

    /// Returns true if the message is an announcement or a notice of a connection, and not a tracker's.
    bool take_notice(const mqtt::Message& message, store::Store& store, Time now);

    /// Returns true if is_foreign() may give other answers after take_notice() of this message.
    bool changes_roster(const mqtt::Message& message) const;

    bool is_foreign(const mqtt::Message& message, const decode::Decoded& decoded,
                    const decode::Report& report);

    /// Removes the reports and problems that other shares store, and returns the number of those reports. It
    /// raises the alert for a region that no share takes.
    std::size_t keep_own(const mqtt::Message& message, decode::Decoded& decoded, store::Store& store,
                         Time now);

private:
    struct Region {
        std::string letters;
        /// False for a device whose name only looks like a code.
        bool is_of_code = false;
    };

    bool takes_everything() const;
    bool is_untaken(std::string_view region) const;
    const Region& region_of_sender(const decode::Report& report);
    bool owns(const mqtt::Message& message, const decode::Decoded& decoded, std::string_view region) const;
    void take_connection(bool is_new_session, store::Store& store, Time now);
    void save(store::Store& store, Time now);
    void publish_state();
    void update_alerts(store::Store& store, Time now);

    fleet::Share share_;
    SessionSetup setup_;
    Roster roster_;
    /// False while announcements of this very session may have been read by somebody else.
    bool is_roster_known_ = false;
    /// The regions that nobody takes, and of which reports have come.
    std::set<std::string, std::less<>> untaken_;
    std::unordered_map<std::string, Region> regions_;
    std::atomic<bool> has_caught_up_ = false;
    std::atomic<bool> has_saved_record_ = false;
    std::atomic<bool> was_taken_over_ = false;

    /// This protects the members below it.
    mutable std::mutex lock_;
    fleet::Share taken_;
    Announcement announcement_;
    mqtt::Deadline next_heartbeat_;
};

}  // namespace didban::services
