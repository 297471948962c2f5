#include "ingest/pipeline.hpp"

#include "core/hash.hpp"
#include "core/text.hpp"
#include "store/archive.hpp"
#include "store/mailroom.hpp"

namespace didban {

const Decoded& Intake::take(const Message& message, Decoder& decoder, Arrival arrival) {
    const std::uint64_t duplicates = tally_.duplicates;
    arrival.route = message.retained ? Arrival::retained : arrival.route;
    decoder.decode(message.topic, message.payload, arrival.received, decoded_);
    if (message.size > max_message_bytes) {
        decoded_.problems = {
            fmt::format("the message has {} bytes; the limit is {}", message.size, max_message_bytes)};
    }
    if (!share_.is_whole()) {
        tally_.foreign +=
            std::erase_if(decoded_.reports, [&](const Report& report) { return is_foreign(report); });
        // What cannot be read is for the share that takes the rest to log.
        decoded_.problems.resize(share_.is_rest || !decoded_.reports.empty() ? decoded_.problems.size() : 0);
    }
    const auto is_untimed = [](const Report& report) { return !report.time; };
    if (std::ranges::any_of(decoded_.reports, is_untimed) && is_untimed_repeat(message)) {
        tally_.duplicates += std::erase_if(decoded_.reports, is_untimed);
    }
    take(decoded_, message, arrival);
    tally_.sequence += tally_.duplicates == duplicates ? 1 : 0;
    return decoded_;
}

bool Intake::is_foreign(const Report& report) {
    try {
        return !share_.covers(report.vessel ? report.id : fleet_.key_of(report.id));
    } catch (const InputError&) {
        return !share_.is_rest;
    }
}

bool Intake::is_untimed_repeat(const Message& message) {
    Mailroom& mailroom = store_.mailroom();
    const std::uint64_t of_topic = stable_hash(message.topic);
    const std::uint64_t hash = stable_hash(message.payload, of_topic);
    // A retained message may come back at any time and in any packet, so each topic has a place of its own.
    const int packet = message.retained ? -1 - static_cast<int>(of_topic & 0x3fffffff) : message.packet_id;
    if (packet == 0) {
        return false;
    }
    // Only what is in flight comes again, and packet identifiers take far longer than that to come round.
    const std::int64_t oldest = message.retained ? 0 : tally_.sequence - 2L * Subscriber::receive_maximum;
    if ((message.retained || message.backlog) && mailroom.knows_untimed(share_.name, packet, hash, oldest)) {
        return true;
    }
    mailroom.note_untimed(share_.name, packet, hash, tally_.sequence);
    return false;
}

bool Intake::take(Decoded& decoded, const Message& message, const Arrival& arrival) {
    ++tally_.messages;
    std::erase_if(decoded.reports, [&](const Report& report) {
        try {
            take(report, arrival);
            return false;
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

void Intake::take(const Report& report, const Arrival& arrival) {
    using enum Fleet::Outcome;
    const Fleet::Outcome outcome = fleet_.take(report, arrival);
    tally_.stored += outcome == trusted || outcome == suspect ? 1 : 0;
    tally_.suspect += outcome == suspect ? 1 : 0;
    tally_.duplicates += outcome == duplicate ? 1 : 0;
}

void Intake::reject(const Decoded& decoded, const Message& message, Time received) {
    ++tally_.rejected;
    constexpr std::size_t most_reasons = 5;
    const std::size_t shown = std::min(decoded.problems.size(), most_reasons);
    Reject reject{
        received, message.topic, message.payload.substr(0, Mailroom::most_reject_bytes), message.size,
        join({decoded.problems.begin(), decoded.problems.begin() + static_cast<std::ptrdiff_t>(shown)},
             "; ")};
    if (decoded.problems.size() > shown) {
        reject.reason += fmt::format("; and {} more", decoded.problems.size() - shown);
    }
    if (decoded.confidential || mentions_private_code(reject.payload, standards_)) {
        reject.payload.clear();
        reject.reason =
            mentions_private_code(reject.reason, standards_) ? "the message is unreadable" : reject.reason;
        reject.reason += " (its bytes are not kept, since they may hold a private radio code)";
    }
    store_.mailroom().add_reject(reject);
}

void Pipeline::commit(Time now, const std::function<void(Intake&)>& work) {
    const std::scoped_lock lock(commit_lock_);
    Tally counted = tally();
    std::vector<UnitChange> changes;
    bool is_afresh = false;
    store_.write([&] {
        Ledger& ledger = store_.ledger();
        if (!fleet_ || generation_ != store_.generation()) {
            is_afresh = store_.is_shared();
            fleet_.reset();
            fleet_ = std::make_unique<Fleet>(ledger, store_.assets(), standards_, rules_);
            missions_ =
                std::make_unique<Missions>(*fleet_, ledger, store_.incidents(), standards_, rules_, now);
            generation_ = store_.generation();
            units_version_ = store_.archive().versions()["units"];
            counted.sequence =
                std::max(counted.sequence, store_.mailroom().last_untimed_sequence(share_.name));
        }
        const PeerNews news = store_.take_peer_news();
        std::ranges::for_each(news.units, [&](const UnitRecord& unit) { fleet_->update(unit); });
        std::ranges::for_each(news.assigned, [&](UnitId unit) { missions_->reload(unit, now); });
        if (news.has_disturbances) {
            fleet_->reload_disturbances();
        }
        Intake intake(store_, *fleet_, *missions_, standards_, counted, share_);
        work(intake);
        fleet_->save(now);
        store_.seal_some(now);
        if (listener_) {
            changes = store_.announce_changes();
        }
    });
    if (listener_) {
        listener_(changes, units_version_, is_afresh);
    }
    const std::scoped_lock counting(tally_lock_);
    tally_ = counted;
}

bool Pipeline::sealing_due(Time now) const {
    const std::scoped_lock lock(commit_lock_);
    return store_.sealing_due(now);
}

bool Pipeline::is_behind() {
    const std::scoped_lock lock(commit_lock_);
    return store_.is_behind();
}

Tally Pipeline::tally() const {
    const std::scoped_lock lock(tally_lock_);
    return tally_;
}

}  // namespace didban
