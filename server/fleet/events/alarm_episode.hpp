#pragma once

#include <cstdint>
#include <string>

#include "util/time.hpp"

namespace didban::fleet {

/// Reports of one alarm from one device that follow each other closely, and so share one event.
struct AlarmEpisode {
    std::string device;
    std::string name;
    /// The first and the last of the reports, by the tracker's own clock.
    Period reported;
    /// When the latest of them arrived.
    Time received;
    /// The code and the time of the event.
    std::string code;
    Time event_time;
    /// True while the event is an alert that nobody has acknowledged.
    bool is_open = false;
    /// This is 0 until the episode is stored.
    std::int64_t id = 0;
};

}  // namespace didban::fleet
