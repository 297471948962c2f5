#include "services/ingest/ingest_transaction.hpp"

#include <algorithm>
#include <limits>

#include "fleet/status/radio.hpp"
#include "fleet/too_many_identifiers.hpp"
#include "services/ingest/held_reports.hpp"
#include "services/ingest/shared_crew.hpp"
#include "services/ingest/shares/share_router.hpp"
#include "store/messages/reject_log.hpp"
#include "store/messages/untimed_messages.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

bool is_untimed(const decode::Report& report) {
    return !report.time;
}

/// Each message of a backlog that has no time is looked up. A query for each would hold up the other nodes.
void read_untimed_ahead(const Batch& batch, store::UntimedMessages& seen, const fleet::Share& share) {
    int first = std::numeric_limits<int>::max();
    int last = 0;
    for (std::size_t index = 0; index < batch.messages.size(); ++index) {
        const mqtt::Message& message = batch.messages[index];
        if (message.backlog && message.packet_id > 0 &&
            std::ranges::any_of(batch.decoded[index].reports, is_untimed)) {
            first = std::min(first, message.packet_id);
            last = std::max(last, message.packet_id);
        }
    }
    seen.read_ahead(share.name, first, last);
}

/// Call it before each message. Waiting for the memory of many units at once is far quicker than one by one.
void prefetch_from(std::size_t index, const Batch& batch, fleet::Fleet& fleet) {
    constexpr std::size_t together = 32;
    if (index % together == 0) {
        fleet.prefetch(
            std::span(batch.decoded).subspan(index, std::min(together, batch.messages.size() - index)));
    }
}

}  // namespace

void IngestTransaction::take(const mqtt::Message& message, decode::Decoder& decoder,
                             const fleet::Arrival& arrival) {
    decode::Decoded decoded;
    decode_message(message, arrival.received, decoder, decoded);
    take_message(message, decoded, arrival);
}

void IngestTransaction::take(Batch& batch) {
    read_untimed_ahead(batch, store_.untimed_messages(), share_);
    for (std::size_t index = 0; index < batch.messages.size(); ++index) {
        prefetch_from(index, batch, fleet_);
        take_message(batch.messages[index], batch.decoded[index], batch.arrival);
    }
}

// Returns false if the batch may make a new unit, or change which units this node stores.
bool IngestTransaction::find_units(const Batch& batch, std::vector<fleet::UnitId>& units) {
    bool are_all_known = true;
    for (std::size_t index = 0; index < batch.messages.size(); ++index) {
        prefetch_from(index, batch, fleet_);
        const mqtt::Message& message = batch.messages[index];
        const decode::Decoded& decoded = batch.decoded[index];
        are_all_known &= router_ == nullptr || !router_->changes_roster(message);
        for (const decode::Report& report : decoded.reports) {
            if (router_ == nullptr || !router_->is_foreign(message, decoded, report)) {
                are_all_known &= fleet_.find_units(report, batch.arrival.received, units);
            }
        }
    }
    return are_all_known;
}

bool IngestTransaction::owns_units_of(const Batch& batch) {
    std::vector<fleet::UnitId> units;
    return find_units(batch, units) && store_.owns(units);
}

void IngestTransaction::take_ownership_of(const Batch& batch) {
    std::vector<fleet::UnitId> units;
    find_units(batch, units);
    store_.take_ownership(units);
}

void IngestTransaction::take_message(const mqtt::Message& message, decode::Decoded& decoded,
                                     fleet::Arrival arrival) {
    const std::uint64_t duplicates = counters_.duplicates;
    if (message.retained) {
        arrival.route = fleet::Arrival::retained;
    }
    if (message.kind != mqtt::Message::published) {
        // Another node may have read this session since the fleet was loaded.
        counters_.sequence =
            std::max(counters_.sequence, store_.untimed_messages().last_sequence(share_.name));
    }
    if (router_ != nullptr) {
        if (router_->take_notice(message, store_, arrival.received)) {
            decoded.clear();
            ++counters_.sequence;
            return;
        }
        counters_.foreign += router_->keep_own(message, decoded, store_, arrival.received);
    }
    if (needs_other_mapping(message, decoded) && !is_untimed_repeat(message)) {
        hold_message(store_, message, arrival);
    }
    if (std::ranges::any_of(decoded.reports, is_untimed) && is_untimed_repeat(message)) {
        counters_.duplicates += std::erase_if(decoded.reports, is_untimed);
    }
    take(decoded, message, arrival);
    if (counters_.duplicates == duplicates) {
        ++counters_.sequence;
    }
}

bool IngestTransaction::is_untimed_repeat(const mqtt::Message& message) {
    store::UntimedMessages& seen = store_.untimed_messages();
    const std::uint64_t of_topic = stable_hash(message.topic);
    const std::uint64_t hash = stable_hash(message.payload, of_topic);
    // A retained message may come again at any time and with any packet identifier, so it is remembered by
    // its topic.
    const int packet = message.retained ? -1 - static_cast<int>(of_topic & 0x3fffffff) : message.packet_id;
    if (packet == 0) {
        return false;
    }
    // The broker repeats only messages that are in flight. A packet identifier is reused only much later than
    // that.
    const std::int64_t oldest =
        message.retained ? 0 : counters_.sequence - 2L * mqtt::Subscriber::receive_maximum;
    // Each new share is given the same retained messages.
    const std::string_view share = message.retained ? std::string_view() : share_.name;
    if ((message.retained || message.backlog) && seen.contains(share, packet, hash, oldest)) {
        return true;
    }
    seen.add(share, packet, hash, counters_.sequence);
    return false;
}

bool IngestTransaction::take(decode::Decoded& decoded, const mqtt::Message& message,
                             const fleet::Arrival& arrival) {
    ++counters_.messages;
    std::erase_if(decoded.reports, [&](const decode::Report& report) {
        try {
            take(report, arrival);
            return false;
        } catch (const fleet::TooManyIdentifiers& error) {
            hold_report(store_, report, message, arrival, standards_);
            decoded.problems.emplace_back(error.what());
            return true;
        } catch (const InputError& error) {
            decoded.problems.emplace_back(error.what());
            return true;
        }
    });
    if (!decoded.problems.empty()) {
        reject(decoded, message, arrival.received);
    }
    return decoded.problems.empty();
}

void IngestTransaction::take(const decode::Report& report, const fleet::Arrival& arrival) {
    using enum fleet::FixOutcome;
    fleet::Arrival judged_as = arrival;
    if (report.has_unreadable_time && arrival.route == fleet::Arrival::live) {
        // The fix may have waited in the tracker, so it must not be believed as of its arrival.
        judged_as.route = fleet::Arrival::delayed;
    }
    const fleet::Fleet::Result result = fleet_.take(report, judged_as);
    const fleet::FixOutcome outcome = result.outcome;
    if (result.status_changed_from) {
        missions_.status_changed(*result.unit, *result.status_changed_from, arrival.received);
        if (arrival.is_news() && report.status->crew) {
            warn_of_shared_crew(store_, *result.unit, *result.status_changed_from);
        }
    } else if (outcome == trusted) {
        missions_.fix_trusted(*result.unit, result.fix);
    }
    if (report.status && result.unit != nullptr) {
        const std::string problem =
            missions_.take_answers(*result.unit, *report.status, report.time.value_or(arrival.received),
                                   report.time || arrival.route == fleet::Arrival::live);
        // A retained answer comes again at each start, long after its mission.
        if (!problem.empty() && arrival.route != fleet::Arrival::retained) {
            refuse("{}", problem);
        }
    }
    if (!result.problems.empty()) {
        refuse("{}", result.problems);
    }
    if (outcome == duplicate) {
        ++counters_.duplicates;
    } else if (outcome != no_fix) {
        ++counters_.stored;
        counters_.suspect += outcome == suspect ? 1 : 0;
    }
}

void IngestTransaction::settle(Time now) {
    const fleet::Verdicts verdicts = fleet_.settle(now);
    counters_.suspect += verdicts.suspect;
    for (const auto& [unit, fix] : verdicts.trusted) {
        missions_.fix_trusted(*unit, fix);
    }
}

void IngestTransaction::reject(const decode::Decoded& decoded, const mqtt::Message& message, Time received) {
    ++counters_.rejected;
    constexpr std::size_t most_reasons = 5;
    const std::size_t shown = std::min(decoded.problems.size(), most_reasons);
    store::Reject reject{
        received, message.topic, message.payload.substr(0, store::RejectLog::most_reject_bytes), message.size,
        join({decoded.problems.begin(), decoded.problems.begin() + static_cast<std::ptrdiff_t>(shown)},
             "; ")};
    if (decoded.problems.size() > shown) {
        reject.reason += fmt::format("; and {} more", decoded.problems.size() - shown);
    }
    if (decoded.confidential || fleet::mentions_private_code(reject.payload, standards_)) {
        reject.payload.clear();
        if (fleet::mentions_private_code(reject.reason, standards_)) {
            reject.reason = "the message is unreadable";
        }
        reject.reason += " (its bytes are not kept, since they may hold a private radio code)";
    }
    store_.reject_log().add(reject);
}

}  // namespace didban::services
