#pragma once

#include <cstdint>
#include <map>

#include "dispatch/incidents/timers.hpp"
#include "util/time.hpp"

namespace didban::store {

class Database;

/// Records what dispatchers and timers do with alerts. HistoryReader reads the alerts themselves.
class Alerts {
public:
    explicit Alerts(Database& database) : database_(database) {}

    /// Records that a dispatcher has seen the event. Only the first such time is kept.
    void acknowledge(std::int64_t id, Time time);

    /// Returns the timers that have raised their alert, each with whether its cause has ended since.
    std::map<dispatch::TimerKey, bool> raised_timers();

    /// Remembers that the timer has raised this alert. The caller stores the alert itself.
    void add_timer(const dispatch::TimerKey& key, const fleet::Event& alert);

    /// Marks the timer as ended, and acknowledges its alert if nobody has.
    void end_timer(const dispatch::TimerKey& key, Time time);

    /// Forgets the ended timers of an incident that is closed.
    void forget_timers(std::int64_t incident);

private:
    Database& database_;
};

}  // namespace didban::store
