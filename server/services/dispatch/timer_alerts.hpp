#pragma once

#include "fleet/rules.hpp"
#include "store/store.hpp"

namespace didban::services {

class Pipeline;

/// Raises the alerts of the incidents' timers, and ends each alert when its cause has ended. Any number of
/// nodes may do this at once.
class TimerAlerts {
public:
    /// `store` must be a connection that nothing else uses.
    TimerAlerts(store::Store store, Pipeline& pipeline, const fleet::TimerRules& rules)
        : store_(std::move(store)), pipeline_(pipeline), rules_(rules) {}

    /// It reads the incidents only if one has changed or a timer is due, so it is cheap to call often.
    void check(Time now);

private:
    store::Store store_;
    Pipeline& pipeline_;
    fleet::TimerRules rules_;
    std::optional<std::int64_t> incidents_version_;
    Time next_due_ = earliest_time;
};

}  // namespace didban::services
