#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace didban {

using Duration = std::chrono::milliseconds;
using Time = std::chrono::sys_time<Duration>;

constexpr Time from_epoch_ms(std::int64_t milliseconds) {
    return Time(Duration(milliseconds));
}

constexpr std::int64_t epoch_ms(Time time) {
    return time.time_since_epoch().count();
}

constexpr double to_seconds(Duration duration) {
    return static_cast<double>(duration.count()) / 1000;
}

/// These limits span the years 0000 to 9999, which RFC 3339 can write.
constexpr Time earliest_time = from_epoch_ms(-62'167'219'200'000);
constexpr Time latest_time = from_epoch_ms(253'402'300'799'999);

/// A span of time that includes both its ends.
struct Period {
    Time from = earliest_time;
    Time to = latest_time;

    bool contains(Time time) const { return from <= time && time <= to; }
    bool operator==(const Period&) const = default;
};

/// Reads seconds or milliseconds since 1970, and tells them apart by the size of the number. Throws
/// InputError for anything else.
Time from_epoch_number(double value);

/// Reads an RFC 3339 time quickly. Returns nothing unless it has ASCII digits and an explicit offset.
/// codes/calendar.hpp reads what people type.
std::optional<Time> parse_rfc3339(std::string_view text);

/// Appends the time in UTC. Milliseconds are written only if they are not zero.
void append_rfc3339(std::string& out, Time time);
std::string to_rfc3339(Time time);

/// Returns the system clock's time. The fleet's rules never call this. They are given the time, so that tests
/// can set it.
inline Time clock_now() {
    return std::chrono::floor<Duration>(std::chrono::system_clock::now());
}

}  // namespace didban
