#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "util/time.hpp"

namespace didban {

inline constexpr std::string_view tehran = "Asia/Tehran";

struct JalaliDate {
    int year = 0;
    int month = 0;
    int day = 0;

    bool operator==(const JalaliDate&) const = default;
};

/// Throws InputError if there is no such day.
std::chrono::sys_days from_jalali(JalaliDate date);
JalaliDate to_jalali(std::chrono::sys_days day);

/// Returns the time that a clock in the zone shows at `time`, expressed as if it were UTC. Throws InputError
/// for an unknown zone.
Time to_wall_clock(Time time, std::string_view zone = tehran);
Time from_wall_clock(Time shown, std::string_view zone = tehran);

struct TypedTime {
    /// The time that was typed. For a date with no clock time, this is the start of the day.
    Time time;
    /// The same as `time`, except that for a date with no clock time it is the last millisecond of the day.
    Time end;
    bool has_clock = true;
    /// False when the text had no offset, so that the caller's zone was used.
    bool has_offset = true;
};

/// Reads a time as people and trackers write it, in any digits: RFC 3339, seconds or milliseconds since 1970,
/// or a date with an optional clock time. Years 1200-1599 are Jalali. A date that ends with its year is taken
/// only when day and month cannot be confused. Throws InputError.
TypedTime parse_time(std::string_view text, std::string_view zone = tehran);

}  // namespace didban
