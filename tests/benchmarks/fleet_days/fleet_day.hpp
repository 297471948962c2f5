#pragma once

#include <optional>
#include <string>

#include "truth.hpp"

namespace didban::bench {

/// One report of a device. Times are seconds from the start of the day.
struct Transmission {
    int arrival = 0;
    std::size_t device = 0;
    int sent_time = 0;
    std::optional<Position> position;
    std::optional<double> speed_kmh;
    bool is_heartbeat = false;
};

struct Spoofing {
    int start = 0;
    int end = 0;
    Point place;
    /// The false position goes round a circle of this size, or stands if it is zero.
    double circle_m = 0;
    bool is_near = false;
    std::vector<std::size_t> victims;
};

/// A made-up day of twenty vehicles: what they did, and what their trackers said.
struct FleetDay {
    std::vector<Vehicle> vehicles;
    /// The vehicle of each device.
    std::vector<std::size_t> devices;
    std::optional<Spoofing> spoofing;
    /// In order of arrival.
    std::vector<Transmission> transmissions;
};

/// The same seed always gives the same day. Every odd seed has one spell of spoofing.
FleetDay make_fleet_day(std::uint64_t seed);

}  // namespace didban::bench
