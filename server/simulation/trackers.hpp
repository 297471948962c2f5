#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "decode/report.hpp"
#include "mqtt/publisher.hpp"
#include "simulation/receipts.hpp"
#include "simulation/vehicle.hpp"

namespace didban::simulation {

/// A pace is the number of simulated seconds in one real second. This pace never waits.
constexpr double fastest_pace = std::numeric_limits<double>::infinity();

/// Returns the simulated start time of a run that begins `now` and covers `span`, chosen so that no fix is
/// dated in the future.
Time earliest_start(Time now, Duration span, double pace);

/// Throws InputError unless the identifier can be used in an MQTT topic.
void check_tracker_id(const std::string& id);

/// Returns the payload for avl/ID/position. The report must have a time and a position.
std::string position_payload(const decode::Report& report);

struct Drive {
    Time start;
    Duration interval{};
    /// If this is empty, the run goes on until it is stopped.
    std::optional<std::int64_t> fixes_each;
    double pace = 1;
};

/// Publishes on avl/ID/position as trackers do. drive() and replay() end when the broker has acknowledged
/// everything, and return the number of fixes sent.
class Trackers {
public:
    /// With receipts, a run ends once the server has stored everything.
    Trackers(mqtt::Publisher& publisher, std::function<bool()> should_stop, bool with_receipts);

    /// The vehicles' reports are spread evenly over each interval.
    std::uint64_t drive(std::span<const Vehicle> vehicles, const Drive& plan);

    /// Sends the reports in order of time. Each must have a time and a position. If `now` is given, all times
    /// are shifted by the same amount so that they lead up to the present.
    std::uint64_t replay(std::vector<decode::Report> reports, double pace, std::optional<Time> now);

private:
    /// Waits until the simulated time is due. Returns false if the run should stop instead.
    bool wait_for(mqtt::Deadline began, Duration simulated, double pace);
    void send_fix(const decode::Report& report);
    void finish();

    mqtt::Publisher& publisher_;
    std::optional<Receipts> receipts_;
    std::function<bool()> should_stop_;
};

}  // namespace didban::simulation
