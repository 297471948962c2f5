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

/// Simulated seconds in one real second.
constexpr double fastest_pace = std::numeric_limits<double>::infinity();

/// When a run that starts `now` and covers `span` must be dated to start, for no fix to be in the future.
Time earliest_start(Time now, Duration span, double pace);

/// Throws InputError unless the identifier can stand in a topic.
void check_tracker_id(const std::string& id);

/// For avl/ID/position. The report has a time and a position.
std::string position_payload(const decode::Report& report);

struct Drive {
    Time start;
    Duration interval{};
    std::optional<std::int64_t> fixes_each;  ///< Empty: until stopped.
    double pace = 1;
};

/// Publishes as trackers do, on avl/ID/position. Both runs end once the broker has acknowledged everything,
/// and give the number of fixes sent.
class Trackers {
public:
    /// With receipts, a run ends once the server has stored everything.
    Trackers(mqtt::Publisher& publisher, std::function<bool()> should_stop, bool with_receipts);

    /// The vehicles' reports are spread evenly over each interval.
    std::uint64_t drive(std::span<const Vehicle> vehicles, const Drive& plan);

    /// In order of time. Each report has a time and a position. With `now`, all times are shifted by one
    /// amount to lead up to the present.
    std::uint64_t replay(std::vector<decode::Report> reports, double pace, std::optional<Time> now);

private:
    /// False when it is time to stop instead.
    bool wait_for(mqtt::Deadline began, Duration simulated, double pace);
    void send_fix(const decode::Report& report);
    void finish();

    mqtt::Publisher& publisher_;
    std::optional<Receipts> receipts_;
    std::function<bool()> should_stop_;
};

}  // namespace didban::simulation
