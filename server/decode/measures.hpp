#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "decode/report.hpp"
#include "util/error.hpp"

namespace didban::decode {

/// Throws InputError for a coordinate out of range. 0,0 is how trackers say that they have no fix.
std::optional<Position> fix_at(double lat, double lon);

inline void set_position(Report& report, double lat, double lon) {
    report.position = fix_at(lat, lon);
}

/// Throws InputError if either is missing.
void require_position(Report& report, std::optional<double> lat, std::optional<double> lon);

/// Sets the position from the text "lat,lon". Throws InputError that mentions `name`.
void set_position(Report& report, std::string_view lat_lon, std::string_view name);

/// Adds the report to `out`. It drops the values that trackers send for "unknown", such as a negative speed,
/// and turns heading 360 into 0.
void add_report(Decoded& out, Report&& report);

inline std::optional<double> scaled(std::optional<double> measure, double factor) {
    return measure ? std::optional(*measure * factor) : std::nullopt;
}

/// Returns nothing for 0, which some trackers send for "unknown".
inline std::optional<double> unless_zero(std::optional<double> measure) {
    return measure == 0.0 ? std::nullopt : measure;
}

/// Reads a time, which is in `zone` unless it has an offset. Throws InputError, also for a date with no time
/// of day.
Time time_from_text(std::string_view text, std::string_view zone = "UTC");

/// Reads "true", "false", "1" or "0". Returns nothing for any other text.
std::optional<bool> flag_from_text(std::string_view text);

/// Removes a byte-order mark, and the zero byte that firmware written in C often sends at the end.
inline std::string_view without_padding(std::string_view payload) {
    payload.remove_prefix(payload.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    payload.remove_suffix(payload.ends_with('\0') ? 1 : 0);
    return payload;
}

/// Throws InputError for an identifier that is empty or too long.
void check_id(std::string_view id);

/// Throws InputError past max_message_bytes.
void check_size(std::string_view message);

/// Lists the problem, unless the message has too many already.
void add_problem(Decoded& out, std::string problem);

/// Returns true for "NaN", "null" and the other words that programs print for a value that they lack.
bool means_unknown(std::string_view text);

/// Adds the alarms of a list with commas. A word such as "false" adds none, and "true" adds "general".
void add_alarms(Report& report, std::string_view names);

// An alarm must get through whatever else is wrong with its report. So the next two functions turn an
// InputError into a problem if the report has an alarm, and pass it on otherwise.

/// Sets the report's time to what `read` returns.
template <typename Read>
void read_report_time(Report& report, Decoded& out, Read read) {
    try {
        report.time = read();
    } catch (const InputError& error) {
        if (!report.alarm) {
            throw;
        }
        add_problem(out, error.what());
        report.has_unreadable_time = true;
    }
}

/// Calls `read`, which sets the report's position.
template <typename Read>
void read_report_position(Report& report, Decoded& out, Read read) {
    try {
        read();
    } catch (const InputError& error) {
        if (!report.alarm) {
            throw;
        }
        add_problem(out, error.what());
        report.is_heartbeat = true;
    }
}

}  // namespace didban::decode
