#include "services/dispatch/timer_alerts.hpp"

#include <set>

#include "services/ingest/pipeline.hpp"
#include "store/history/history_reader.hpp"
#include "store/messages/alerts.hpp"

namespace didban::services {
namespace {

/// A timer that was due longer ago belongs to an incident that somebody forgot to close. It raises no alert.
constexpr Duration longest_overdue = std::chrono::hours(24);

struct TimerWork {
    std::vector<dispatch::Timer> to_raise;
    std::vector<dispatch::TimerKey> to_end;
    std::set<std::int64_t> closed_incidents;
    Time next_due = latest_time;

    bool is_empty() const { return to_raise.empty() && to_end.empty() && closed_incidents.empty(); }
};

TimerWork find_timer_work(store::Store& store, const fleet::TimerRules& rules, const Standards& standards,
                          Time now) {
    TimerWork work;
    const std::map<dispatch::TimerKey, bool> raised = store.alerts().raised_timers();
    std::set<std::int64_t> open;
    std::set<dispatch::TimerKey> running;
    store.incidents().for_each({}, 0, true, [&](const dispatch::Incident& incident) {
        open.insert(incident.id);
        for (const dispatch::Timer& timer : dispatch::running_timers(incident, rules, standards)) {
            running.insert(timer.key);
            if (timer.due() > now) {
                work.next_due = std::min(work.next_due, timer.due());
            } else if (!raised.contains(timer.key) && now - timer.due() < longest_overdue) {
                work.to_raise.push_back(timer);
            }
        }
    });
    for (const auto& [key, has_ended] : raised) {
        if (!has_ended && !running.contains(key)) {
            work.to_end.push_back(key);
        }
        if (!open.contains(key.incident)) {
            work.closed_incidents.insert(key.incident);
        }
    }
    return work;
}

void do_timer_work(store::Store& store, const TimerWork& work, Time now) {
    for (const dispatch::Timer& timer : work.to_raise) {
        const fleet::Event alert = dispatch::alert_of(timer, now);
        store.fleet_repository().add_event(alert);
        store.alerts().add_timer(timer.key, alert);
    }
    for (const dispatch::TimerKey& key : work.to_end) {
        store.alerts().end_timer(key, now);
    }
    for (const std::int64_t incident : work.closed_incidents) {
        store.alerts().forget_timers(incident);
    }
}

}  // namespace

void TimerAlerts::check(Time now) {
    const Standards& standards = pipeline_.standards();
    std::int64_t version = 0;
    TimerWork work{.next_due = next_due_};
    store_.read([&] {
        version = store_.history().versions()["incidents"];
        if (version != incidents_version_ || now >= next_due_) {
            work = find_timer_work(store_, rules_, standards, now);
        }
    });
    if (!work.is_empty()) {
        // The work is found again under the write lock, because a crew or another node may have come first.
        pipeline_.commit(now, [&](IngestTransaction& transaction) {
            store::Store& writer = transaction.store();
            do_timer_work(writer, find_timer_work(writer, rules_, standards, now), now);
        });
    }
    incidents_version_ = version;
    next_due_ = work.next_due;
}

}  // namespace didban::services
