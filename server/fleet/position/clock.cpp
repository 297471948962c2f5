#include "fleet/position/clock.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// How far a tracker's clock and the server's may differ.
constexpr Duration tolerance = 5min;
constexpr Duration tehran_offset = 3h + 30min;
/// GPS sends the week in ten bits, and old receivers have wrapped round.
constexpr Duration gps_era = std::chrono::weeks(1024);
/// A tracker whose clock was never set counts from some earlier year.
constexpr Time oldest_believed = std::chrono::sys_days(std::chrono::year(2015) / 1 / 1);

JudgedTime assign_time(const Arrival& arrival, Sender& sender) {
    // A millisecond apart, so that reports which arrive together keep their order.
    const bool is_crowded =
        arrival.received <= sender.last_assigned && sender.last_assigned - arrival.received < 1min;
    sender.last_assigned = is_crowded ? sender.last_assigned + 1ms : arrival.received;
    return {sender.last_assigned, arrival.route == Arrival::live ? Quality::good : Quality::time_unknown};
}

}  // namespace

bool is_timely(Time time, const Arrival& arrival) {
    return std::chrono::abs(time - arrival.received) <= tolerance;
}

JudgedTime judge_time(const std::optional<Time>& sent, const Arrival& arrival, Sender& sender) {
    if (!sent) {
        return assign_time(arrival, sender);
    }
    const bool is_from_file = arrival.route == Arrival::file;
    JudgedTime judged{*sent};
    if (sender.clock_offset != 0ms && !is_from_file) {
        judged = {std::clamp(*sent - sender.clock_offset, earliest_time, latest_time), Quality::clock_offset};
    }
    if (!is_from_file && std::chrono::abs(judged.time + gps_era - arrival.received) <= 24h) {
        judged = {judged.time + gps_era, Quality::week_rollover};
    }
    if (judged.time > arrival.received + tolerance) {
        judged.quality =
            is_timely(judged.time - tehran_offset, arrival) ? Quality::clock_ahead : Quality::future;
    } else if (judged.time < oldest_believed && !is_from_file) {
        judged.quality = Quality::clock_unset;
    }
    return judged;
}

}  // namespace didban::fleet
