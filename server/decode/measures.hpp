#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "decode/report.hpp"

namespace didban::decode {

/// Throws InputError for a coordinate out of range. 0,0 is how trackers say that they have no fix.
std::optional<Position> fix_at(double lat, double lon);

inline void set_position(Report& report, double lat, double lon) {
    report.position = fix_at(lat, lon);
}

/// Throws InputError if either is missing.
void require_position(Report& report, std::optional<double> lat, std::optional<double> lon);

/// From "lat,lon". Throws InputError that mentions `name`.
void set_position(Report& report, std::string_view lat_lon, std::string_view name);

/// Drops the measures that trackers use for "unknown", such as a negative speed, and turns heading 360 to 0.
void add_report(Decoded& out, Report&& report);

inline std::optional<double> scaled(std::optional<double> measure, double factor) {
    return measure ? std::optional(*measure * factor) : std::nullopt;
}

/// For the sources that write 0 for "unknown".
inline std::optional<double> unless_zero(std::optional<double> measure) {
    return measure == 0.0 ? std::nullopt : measure;
}

/// In `zone` unless it has an offset. Throws InputError, also for a date with no time of day.
Time time_from_text(std::string_view text, std::string_view zone = "UTC");

/// "true", "false", "1" or "0".
std::optional<bool> flag_from_text(std::string_view text);

/// Without a byte-order mark, or the terminator that firmware written in C often sends.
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

}  // namespace didban::decode
