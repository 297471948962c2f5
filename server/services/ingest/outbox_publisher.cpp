#include "services/ingest/outbox_publisher.hpp"

#include <spdlog/spdlog.h>

#include "decode/topic.hpp"
#include "registry/binding.hpp"
#include "store/messages/checkpoints.hpp"
#include "util/json_writer.hpp"

namespace didban::services {
namespace {

constexpr std::size_t most_a_turn = 2000;
/// While this many messages wait for the broker, events stay in the store and receipts are left out. A
/// tracker that gets no receipt sends its fix again.
constexpr std::size_t most_under_way = 20'000;
constexpr std::size_t times_a_receipt = 100;

}  // namespace

void OutboxPublisher::save(Progress& progress, store::Store& store) {
    const std::string name = progress.name + share_.name;
    if (!progress.sent) {
        // A new share skips the old events. It publishes all missions, because its broker must retain them.
        const bool skips_old_rows = &progress == &of_events_ && !share_.name.empty();
        progress.sent =
            store.checkpoints().get(name).value_or(skips_old_rows ? store.outbox().last_event_id() : 0);
    }
    if (subscriber_.unpublished() == 0) {
        progress.acknowledged = *progress.sent;
    }
    if (progress.acknowledged != progress.saved) {
        store.checkpoints().set(name, progress.acknowledged);
    }
    progress.saving = progress.acknowledged;
}

void OutboxPublisher::save_progress(store::Store& store) {
    save(of_events_, store);
    save(of_missions_, store);
}

void OutboxPublisher::note_progress_saved() {
    of_events_.saved = of_events_.saving;
    of_missions_.saved = of_missions_.saving;
}

void OutboxPublisher::set_share(const fleet::Share& share) {
    if (share == share_) {
        return;
    }
    const std::int64_t sent = of_missions_.sent.value_or(0);
    resent_up_to_ = sent >= resent_up_to_ ? sent : 0;
    earlier_share_ = std::exchange(share_, share);
    of_missions_.sent = 0;
}

void OutboxPublisher::collect(store::Store& store) {
    const bool is_broker_behind = subscriber_.unpublished() >= most_under_way;
    events_ = store.outbox().events_after(*of_events_.sent, is_broker_behind ? 0 : most_a_turn);
    missions_ = store.outbox().messages_after(*of_missions_.sent, most_a_turn);
}

void OutboxPublisher::send(Progress& progress, std::int64_t id, std::string_view owner,
                           const std::string& topic, const std::string& payload) {
    progress.sent = id;
    try {
        const bool was_sent =
            &progress == &of_missions_ && id <= resent_up_to_ && earlier_share_.covers(owner);
        if (share_.covers(owner) && !was_sent) {
            subscriber_.publish(
                topic, payload,
                [&progress, id] { progress.acknowledged = std::max(progress.acknowledged, id); },
                &progress == &of_missions_);
        }
    } catch (const InputError& error) {
        spdlog::warn("a mission was not sent: {}", error.what());
    }
}

void OutboxPublisher::deliver(const ReportTimes& receipts) {
    for (const auto& [id, topic, payload] : missions_) {
        send(of_missions_, id, registry::identify(decode::topic_level(topic, 2), standards_).key, topic,
             payload);
    }
    for (const fleet::Event& event : events_) {
        send(of_events_, event.id, event.code, "didban/events/" + event.kind,
             to_json(fleet::event_properties(event)));
    }
    for (const auto& [id, times] : receipts) {
        for (std::size_t first = 0; first < times.size() && subscriber_.unpublished() < most_under_way;
             first += times_a_receipt) {
            std::string payload;
            JsonWriter json(payload);
            json.begin_object().key("times").begin_array();
            for (const Time time :
                 std::span(times).subspan(first, std::min(times_a_receipt, times.size() - first))) {
                json.value(time);
            }
            json.end_array().end_object();
            subscriber_.publish("avl/" + id + "/receipt", payload);
        }
    }
}

}  // namespace didban::services
