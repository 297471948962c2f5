#include "services/shares/share_watcher.hpp"

#include <spdlog/spdlog.h>

#include "services/ingest/shares/share_alerts.hpp"
#include "services/maintenance/background_work.hpp"
#include "store/messages/checkpoints.hpp"
#include "util/hash.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

constexpr Duration watch_interval = 500ms;
/// A standby, or a node that restarts at once, takes its share in less time than this.
constexpr Duration longest_vacancy = 3s;
constexpr Duration longest_unannounced = 10s;
/// A share that no other node can take over raises an alert after this long.
constexpr Duration longest_stop = 15s;
/// A node that holds its share, but is cut off from its broker or cannot keep up, counts as stopped after
/// this.
constexpr Duration longest_lag = 2min;

/// Returns the announcement of a share's session, as that session itself has received it.
std::optional<Announcement> own_announcement(const store::ShareRecord& record) {
    const Roster roster = Roster::read(record.roster.value_or(""));
    const Announcement* own = roster.find(record.session);
    return own != nullptr ? std::optional(*own) : std::nullopt;
}

BrokerSession unshared_session(const BrokerSession& own) {
    const std::string suffix = fmt::format("-{:08x}", stable_hash(own.setup.record.place) >> 32);
    fleet::Share share = own.share;
    share.name += suffix;
    return other_session(own, own.client_id() + suffix, share);
}

}  // namespace

ShareWatcher::ShareWatcher(const Workspace& workspace, BrokerSession own, Pipeline& pipeline,
                           const IngestLoop& loop, const decode::Decoder& decoder)
    : workspace_(workspace),
      own_(std::move(own)),
      unshared_(unshared_session(own_)),
      pipeline_(pipeline),
      loop_(loop),
      decoder_(decoder),
      thread_(std::bind_front(&ShareWatcher::watch, this)) {}

void ShareWatcher::watch(const std::stop_token& stop) {
    for (std::string failure; !stop.stop_requested();) {
        earlier_conditions_ = std::exchange(conditions_, {});
        attempt("watching the shares", failure, [&] { check(stop); });
        if (!failure.empty()) {
            pause(watch_interval, stop);
        }
    }
}

void ShareWatcher::check(const std::stop_token& stop) {
    if (!announced_) {
        store_.emplace(workspace_.open_store());
        announced_.emplace(own_);
    }
    for (const mqtt::Deadline deadline = mqtt::after(watch_interval);
         !mqtt::passed(deadline) && !stop.stop_requested();) {
        announced_->receive(50ms);
    }
    // While this node is in trouble itself, it cannot judge the others.
    if (stop.stop_requested() || !loop_.problem().empty()) {
        return;
    }
    const Records records = store_->share_records().all();
    check_alerts(records);
    if (!announced_->is_listening()) {
        return;
    }
    check_standby(records);
    if (const std::optional<BrokerSession> stopped = find_stopped_session(records)) {
        conditions_.clear();
        // The reader writes its own node into the record, so the earlier one is taken from `records`.
        const auto record =
            std::ranges::find(records, stopped->setup.record.place, &store::ShareRecord::place);
        if (retire(*stopped, stop) && record != records.end() && !is_node_running(record->node)) {
            const Time now = clock_now();
            pipeline_.commit(now, [&](IngestTransaction& writer) {
                alert_stopped_node(writer.store(), record->node, now);
            });
        }
    }
}

bool ShareWatcher::is_node_running(const std::string& node) {
    store::ShareRecords& records = store_->share_records();
    return node == own_.setup.record.node ||
           std::ranges::any_of(records.all(), [&](const store::ShareRecord& record) {
               return record.node == node && records.is_held(record.name);
           });
}

bool ShareWatcher::has_lasted(const std::string& condition, bool holds, Duration length) {
    if (!holds) {
        return false;
    }
    const auto earlier = earlier_conditions_.find(condition);
    conditions_[condition] = earlier != earlier_conditions_.end() ? earlier->second : mqtt::after(0s);
    return mqtt::passed(conditions_[condition] + length);
}

// Returns true if the holder of the share has received an announcement of its own that this broker lacks.
bool ShareWatcher::is_held_elsewhere(const std::string& share, const Records& records) {
    const auto record = std::ranges::find(records, share, &store::ShareRecord::name);
    const std::optional<Announcement> announcement =
        record != records.end() ? own_announcement(*record) : std::nullopt;
    return announcement && !announced_->has_token(announcement->token);
}

bool ShareWatcher::is_share_alive(const std::string& share) const {
    return std::ranges::any_of(announced_->roster().entries(), [&](const Announcement& entry) {
        return entry.share.name == share && !entry.is_leaving && announced_->is_alive(entry.session);
    });
}

std::optional<BrokerSession> ShareWatcher::find_stopped_session(const Records& records) {
    std::vector<Announcement> entries = announced_->roster().entries();
    // This node may also be leaving reports to a share whose announcement the broker has lost.
    for (const store::ShareRecord& record : records) {
        if (record.place == own_.setup.record.place) {
            const Roster known = Roster::read(record.roster.value_or(""));
            std::ranges::copy_if(
                known.entries(), std::back_inserter(entries), [&](const Announcement& entry) {
                    return !entry.is_leaving && announced_->roster().find(entry.session) == nullptr;
                });
        }
    }
    // A share may leave the broker only if another one is there to take its regions.
    const bool has_successor = is_share_alive(own_.share.name) || is_share_alive(unshared_.share.name);
    for (const Announcement& entry : entries) {
        const bool is_own = entry.session == own_.client_id() && !loop_.is_standby();
        if (is_own || announced_->is_alive(entry.session)) {
            continue;
        }
        const bool is_held = store_->share_records().is_held(entry.share.name);
        // The holder may read another broker, or this broker with another client identifier.
        const bool is_unread =
            !is_held || is_held_elsewhere(entry.share.name, records) || is_share_alive(entry.share.name);
        if (has_lasted("unread " + entry.session, is_unread, longest_vacancy) && has_successor) {
            fleet::Share share = entry.share;
            // The name now belongs to another session, so this one is read under a name of its own.
            share.name += is_held ? earlier_session_suffix : "";
            BrokerSession stopped = other_session(own_, entry.session, share);
            stopped.setup.stopped_share = entry;
            return stopped;
        }
    }
    return std::nullopt;
}

// The lock on the session is held throughout, so a node that comes back stands by until this has ended. If
// this is cut off, the announcement stays, and some node does it all again.
bool ShareWatcher::retire(const BrokerSession& stopped, const std::stop_token& stop) {
    spdlog::warn("nobody reads the session {}, so this node stores what waits there", stopped.client_id());
    SessionReader reader(workspace_, stopped, decoder_);
    while (!reader.has_caught_up() || !has_left(stopped)) {
        reader.turn();
        announced_->receive(0ms);
        if (stop.stop_requested() || reader.is_standby()) {
            return false;
        }
    }
    if (!reader.end_session()) {
        return false;
    }
    reader.remove_record();
    announced_->remove(stopped.client_id());
    spdlog::info("the session {} is stored and ended; the other shares have its regions",
                 stopped.client_id());
    return true;
}

// Returns true once all messages before the session's leaving are committed.
bool ShareWatcher::has_left(const BrokerSession& stopped) {
    const std::optional<store::ShareRecord> record = store_->share_records().find(stopped.share.name);
    if (!record || record->place != stopped.setup.record.place) {
        return false;
    }
    const std::optional<Announcement> announcement = own_announcement(*record);
    return announcement && announcement->is_leaving &&
           announcement->token == stopped.setup.stopped_share->token;
}

void ShareWatcher::check_standby(const Records& records) {
    if (!loop_.is_standby() || !is_held_elsewhere(own_.share.name, records)) {
        unshared_thread_ = {};
        return;
    }
    // A holder that is far behind has not received its newest announcement yet, but its heartbeats are here.
    if (has_lasted("unshared", !is_share_alive(own_.share.name), longest_vacancy) &&
        !unshared_thread_.joinable()) {
        spdlog::warn(
            "the node that holds this share is on another broker, so this node reads its own broker too");
        unshared_thread_ = std::jthread(std::bind_front(&ShareWatcher::read_unshared_broker, this));
    }
}

void ShareWatcher::read_unshared_broker(const std::stop_token& stop) {
    for (std::string failure; !stop.stop_requested(); pause(watch_interval, stop)) {
        attempt("reading this node's own broker", failure, [&] {
            SessionReader reader(workspace_, unshared_, decoder_);
            while (!stop.stop_requested()) {
                reader.turn();
            }
            reader.disconnect();
        });
    }
}

void ShareWatcher::check_alerts(const Records& records) {
    const std::vector<store::LastingAlert> open = store_->share_records().open_alerts();
    for (const store::LastingAlert& alert : open) {
        if (alert.kind == stopped_node_alert && is_node_running(alert.subject)) {
            const Time now = clock_now();
            pipeline_.commit(now, [&](IngestTransaction& writer) {
                writer.store().share_records().end_alert(alert, now);
            });
        }
    }
    const auto update = [&](const store::ShareRecord& record, std::string_view kind, bool holds,
                            Duration length, const auto& raise) {
        const store::LastingAlert alert = alert_about(record, kind);
        const bool is_open = std::ranges::count(open, alert) > 0;
        const bool is_due = has_lasted(alert.kind + record.name, holds, length);
        const Time now = clock_now();
        if (is_due && !is_open) {
            pipeline_.commit(now, [&](IngestTransaction& writer) { raise(writer.store(), record, now); });
        } else if (!holds && is_open) {
            pipeline_.commit(now, [&](IngestTransaction& writer) {
                writer.store().share_records().end_alert(alert, now);
            });
        }
    };
    for (const store::ShareRecord& record : records) {
        if (record.name.empty()) {
            continue;
        }
        const bool is_alive = announced_->is_alive(record.session);
        const bool is_own = record.name == own_.share.name && !loop_.is_standby();
        const bool is_held = is_own || is_alive || store_->share_records().is_held(record.name);
        const std::optional<std::int64_t> caught_up = store_->checkpoints().get("caught_up_ms" + record.name);
        const bool is_behind = caught_up && clock_now() - from_epoch_ms(*caught_up) > longest_lag;
        update(record, stopped_share_alert, !is_held || is_behind, longest_stop, alert_stopped_share);
        // A node that takes everything needs no announcements, unless there are other shares.
        if (is_own) {
            const bool is_announced = announced_->roster().find(record.session) != nullptr;
            update(record, unannounced_share_alert, !is_announced && !own_.share.is_whole(),
                   longest_unannounced, alert_unannounced_share);
        }
    }
}

}  // namespace didban::services
