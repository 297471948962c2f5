#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "util/text.hpp"

namespace didban::files {

/// Returns "UTC" for a heading such as "time (UTC)", and nothing for one that names no zone or has an offset.
inline std::optional<std::string> zone_in_heading(std::string_view heading) {
    const std::string lower = ascii_lower(heading);
    for (const std::string_view ending : {"(utc)", "[utc]", "(gmt)", "[gmt]", " utc", "_utc"}) {
        if (lower.ends_with(ending)) {
            return "UTC";
        }
    }
    return std::nullopt;
}

/// Joins the cells of a date column and a time column. A database gives a date the clock time 00:00:00.
inline std::string join_date_and_clock(std::string date, std::string_view clock) {
    if (constexpr std::string_view midnight = "00:00:00";
        !clock.empty() && date.size() > midnight.size() && date.ends_with(midnight)) {
        date.resize(date.size() - midnight.size() - 1);
    }
    return date + " " + std::string(clock);
}

}  // namespace didban::files
