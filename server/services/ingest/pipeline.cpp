#include "services/ingest/pipeline.hpp"

#include "services/ingest/identifier_limit.hpp"
#include "store/history/history_reader.hpp"
#include "store/messages/untimed_messages.hpp"

namespace didban::services {
namespace {

/// Other writers wait for a whole run of batches, so it ends after this long if there are any.
constexpr Duration longest_run = std::chrono::milliseconds(20);

}  // namespace

bool Pipeline::is_loaded() const {
    return fleet_ && generation_ == store_.generation();
}

void Pipeline::bring_up_to_date(Time now, IngestCounters& counted) {
    if (!is_loaded()) {
        must_reload_ |= store_.is_shared();
        fleet::FleetRepository& repository = store_.fleet_repository();
        const fleet::ClockEstimators clocks =
            fleet_ ? fleet_->directory().clock_estimators() : fleet::ClockEstimators();
        fleet_.reset();
        fleet_ = std::make_unique<fleet::Fleet>(repository, store_.assets(), standards_, rules_);
        fleet_->restore_clock_estimators(clocks);
        missions_ = std::make_unique<dispatch::Missions>(*fleet_, repository, store_.incidents(), standards_,
                                                         rules_, now);
        router_.reload(store_);
        generation_ = store_.generation();
        units_version_ = store_.history().versions()["units"];
        counted.sequence = std::max(counted.sequence, store_.untimed_messages().last_sequence(share_.name));
    }
    const store::PeerNews news = store_.take_peer_news();
    std::ranges::for_each(news.units, [&](const fleet::UnitRecord& unit) { fleet_->update(unit); });
    std::ranges::for_each(news.assigned, [&](fleet::UnitId unit) { missions_->reload(unit, now); });
    if (news.has_disturbances) {
        fleet_->reload_disturbances();
    }
}

void Pipeline::settle(IngestTransaction& transaction, Time now) {
    if (fleet_->take_limit_reached()) {
        alert_identifier_limit(store_, rules_.most_unregistered, now);
    }
    transaction.settle(now);
}

std::function<void()> Pipeline::prepare_announcement(const IngestCounters& counted, Batch* batch) {
    std::vector<store::UnitChange> changes;
    if (listener_) {
        changes = store_.announce_changes();
    }
    return [this, counted, batch, changes = std::move(changes)] {
        if (batch != nullptr) {
            batch->is_committed = true;
        }
        if (listener_) {
            listener_(changes, units_version_, std::exchange(must_reload_, false));
        }
        const std::scoped_lock counting(counters_lock_);
        counters_ = counted;
    };
}

void Pipeline::commit(Time now, const std::function<void(IngestTransaction&)>& work,
                      store::Priority priority) {
    const CommitLock::Turn turn(commit_lock_, priority);
    IngestCounters counted = counters();
    std::function<void()> announce;
    store_.write(priority, [&] {
        bring_up_to_date(now, counted);
        missions_->begin_commit(now);
        IngestTransaction transaction(store_, *fleet_, *missions_, standards_, counted, share_, &router_);
        work(transaction);
        settle(transaction, now);
        if (priority == store::Priority::ordinary) {
            store_.seal_some(now);
        }
        announce = prepare_announcement(counted, nullptr);
    });
    announce();
}

void Pipeline::ingest(Time now, const Batches& batches) {
    const CommitLock::Turn turn(commit_lock_);
    if (!store_.is_shared() || !is_loaded() || store_.sealing_needs_exclusive_lock() ||
        !ingest_with(store::WriteLock::shared, now, batches)) {
        ingest_with(store::WriteLock::exclusive, now, batches);
    }
}

// Returns false, having stored nothing, if the first batch needs the exclusive lock.
bool Pipeline::ingest_with(store::WriteLock lock, Time now, const Batches& batches) {
    const bool is_shared = lock == store::WriteLock::shared;
    IngestCounters counted = counters();
    std::function<void()> announce;
    const auto is_wanted_by_others = [&] {
        return commit_lock_.waiting(store::Priority::ordinary) > 0 || store_.may_have_waiting_writers();
    };
    const auto take_batches = [&] {
        if (is_shared && !is_loaded()) {
            return;
        }
        const mqtt::Deadline run_ends = mqtt::after(longest_run);
        bring_up_to_date(now, counted);
        if (is_shared) {
            missions_->set_time(now);
        } else {
            missions_->begin_commit(now);
        }
        IngestTransaction transaction(store_, *fleet_, *missions_, standards_, counted, share_, &router_);
        for (std::size_t index = 0; Batch* batch = batches(index); ++index) {
            // A node that has hung may still hold messages that the standby has stored since.
            if (!batch->messages.empty() && !share_.name.empty() && !claim_share()) {
                throw store::WriteConflict("another node has taken over this share");
            }
            if (is_shared && !transaction.owns_units_of(*batch)) {
                return;
            }
            if (announce) {
                store_.commit_in_background(std::exchange(announce, {}));
            }
            // Sealing comes first, because it reads. A read after a write would make the other nodes wait.
            store_.seal_some(now);
            transaction.take(*batch);
            settle(transaction, now);
            if (!is_shared && store_.is_shared()) {
                transaction.take_ownership_of(*batch);
            }
            announce = prepare_announcement(counted, batch);
            if (is_urgently_wanted() || (mqtt::passed(run_ends) && is_wanted_by_others())) {
                return;
            }
        }
    };
    store_.write(store::Priority::ordinary, take_batches, lock);
    if (announce) {
        announce();
    }
    return static_cast<bool>(announce);
}

// A session that has stopped may be read under another name. Its owner must not connect meanwhile, because
// two readers would each take a part of its messages by a different roster.
bool Pipeline::claim_share() {
    return !router_.was_taken_over() && store_.claim(share_.name) &&
           (router_.place().empty() || store_.claim(router_.place()));
}

void Pipeline::look(const std::function<void(store::Store&)>& work) {
    const CommitLock::Turn turn(commit_lock_);
    work(store_);
}

bool Pipeline::commit_reports(decode::Decoded& decoded, const mqtt::Message& message, Time now) {
    bool is_whole = false;
    commit(now,
           [&](IngestTransaction& transaction) { is_whole = transaction.take(decoded, message, {now}); });
    return is_whole;
}

bool Pipeline::sealing_due(Time now) const {
    const CommitLock::Turn turn(commit_lock_);
    return store_.sealing_due(now);
}

bool Pipeline::is_behind() {
    const CommitLock::Turn turn(commit_lock_);
    return store_.is_behind();
}

IngestCounters Pipeline::counters() const {
    const std::scoped_lock lock(counters_lock_);
    return counters_;
}

}  // namespace didban::services
