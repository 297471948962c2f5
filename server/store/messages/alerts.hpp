#pragma once

#include <cstdint>

#include "util/time.hpp"

namespace didban::store {

class Database;

/// Records what dispatchers do with alerts. HistoryReader reads the alerts themselves.
class Alerts {
public:
    explicit Alerts(Database& database) : database_(database) {}

    /// Records that a dispatcher has seen the event. Only the first such time is kept.
    void acknowledge(std::int64_t id, Time time);

private:
    Database& database_;
};

}  // namespace didban::store
