#include "services/maintenance/held_replay.hpp"

#include <spdlog/spdlog.h>

#include "dispatch/phrases.hpp"
#include "fleet/position/clock/clock.hpp"
#include "services/ingest/held_reports.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/maintenance/background_work.hpp"
#include "store/messages/checkpoints.hpp"

namespace didban::services {
namespace {

constexpr std::size_t held_a_commit = 200;

}  // namespace

HeldReplay::HeldReplay(const Workspace& workspace, Pipeline& pipeline, const decode::Decoder& node_decoder)
    : workspace_(workspace),
      pipeline_(pipeline),
      node_decoder_(node_decoder),
      thread_(std::bind_front(&HeldReplay::run, this)) {}

void HeldReplay::run(const std::stop_token& stop) {
    std::optional<store::Store> store;
    Duration rest = std::chrono::seconds(1);
    for (std::string failure; pause(rest, stop), !stop.stop_requested();) {
        const mqtt::Deadline start = mqtt::after({});
        bool has_more = false;
        attempt("storing the held messages", failure, [&] {
            if (!store) {
                store.emplace(workspace_.open_store());
            }
            const auto [oldest, newest] = store->held_messages().id_range();
            if (newest < tried_up_to_) {
                tried_up_to_ = 0;
            }
            if (newest == 0) {
                return;
            }
            has_more = replay_reports(*store) || replay_unreadable(*store);
            if (!has_more) {
                last_assigned_.clear();
            }
            if (newest - oldest > store::HeldMessages::most_bytes / 10 * 9) {
                alert_once(*store, "held_full", clock_now().time_since_epoch() / std::chrono::days(1));
            }
        });
        // Work leaves the store to others half of the time, and looking for work nearly all of the time.
        const auto spent = std::chrono::ceil<Duration>(mqtt::after({}) - start);
        rest = has_more ? spent
                        : std::clamp<Duration>(spent * 50, std::chrono::seconds(1), std::chrono::minutes(1));
    }
}

bool HeldReplay::replay_reports(store::Store& store) {
    const std::vector<store::HeldMessage> reports = store.held_messages().admitted_reports(held_a_commit);
    if (reports.empty()) {
        return false;
    }
    pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
        for (const store::HeldMessage& held : reports) {
            decode::Decoded decoded{.reports = {read_held_report(held.device, held.payload)},
                                    .confidential = true};
            take(transaction, held, decoded);
        }
    });
    return true;
}

bool HeldReplay::replay_unreadable(store::Store& store) {
    if (decoder_.follow_mappings_of(node_decoder_)) {
        tried_up_to_ = 0;
    }
    const std::vector<store::HeldMessage> messages =
        store.held_messages().unreadable(tried_up_to_, held_a_commit);
    std::vector<std::pair<store::HeldMessage, decode::Decoded>> readable;
    for (const store::HeldMessage& held : messages) {
        decode::Decoded decoded;
        decoder_.decode(held.topic, held.payload, held.received, decoded);
        if (!decoded.reports.empty() || decoded.problems.empty()) {
            readable.emplace_back(held, std::move(decoded));
        }
    }
    if (!readable.empty()) {
        pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
            for (auto& [held, decoded] : readable) {
                take(transaction, held, decoded);
            }
        });
    }
    if (readable.size() < messages.size()) {
        // Some trackers send unreadable messages all day, so there is one alert for each set of mappings.
        std::uint64_t digest = 1;
        for (const decode::MappingVersion& mapping : decoder_.mapping_versions()) {
            digest ^= mapping.digest;
        }
        alert_once(store, "messages_held", static_cast<std::int64_t>(digest));
    }
    if (!messages.empty()) {
        tried_up_to_ = messages.back().id;
    }
    return !messages.empty();
}

void HeldReplay::take(IngestTransaction& transaction, const store::HeldMessage& held,
                      decode::Decoded& decoded) {
    if (!transaction.store().held_messages().remove(held)) {
        return;
    }
    for (decode::Report& report : decoded.reports) {
        if (!report.time && held.was_live && !report.has_unreadable_time) {
            Time& last = last_assigned_[report.id];
            last = fleet::next_assigned_time(held.received, last);
            report.time = last;
        }
    }
    // Like a retained message, it does not show that the tracker is heard now.
    transaction.take(decoded, {held.topic, held.payload, held.payload.size()},
                     {held.received, fleet::Arrival::retained});
}

void HeldReplay::alert_once(store::Store& store, const std::string& kind, std::int64_t occasion) {
    const std::string checkpoint = kind + "_alert";
    if (store.checkpoints().get(checkpoint) == occasion) {
        return;
    }
    const Time now = clock_now();
    const Bilingual message = dispatch::phrase(kind);
    pipeline_.commit(now, [&](IngestTransaction& transaction) {
        store::Store& writer = transaction.store();
        if (writer.checkpoints().get(checkpoint) != occasion) {
            writer.checkpoints().set(checkpoint, occasion);
            writer.fleet_repository().add_event({now, kind, "", "", true, message});
        }
    });
    spdlog::warn("{}", message.en);
}

}  // namespace didban::services
