#include "decode/measures.hpp"

#include <algorithm>
#include <array>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "decode/limits.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

void keep_within(std::optional<double>& measure, double least, double most) {
    if (measure && !(*measure >= least && *measure <= most)) {
        measure.reset();
    }
}

}  // namespace

std::optional<Position> fix_at(double lat, double lon) {
    const Position position{Latitude::degrees(lat), Longitude::degrees(lon)};
    return position == Position{} ? std::nullopt : std::optional(position);
}

void require_position(Report& report, std::optional<double> lat, std::optional<double> lon) {
    if (!lat || !lon) {
        refuse("{} is missing", lat ? "lon" : "lat");
    }
    set_position(report, *lat, *lon);
}

void set_position(Report& report, std::string_view lat_lon, std::string_view name) {
    const std::vector<std::string_view> halves = split(lat_lon, ',');
    const auto lat = parse_decimal(trim(halves.front()));
    const auto lon = parse_decimal(trim(halves.back()));
    if (halves.size() != 2 || !lat || !lon) {
        refuse("{} is '{}', which is not \"lat,lon\"", name, printable(lat_lon, 40));
    }
    set_position(report, *lat, *lon);
}

void add_report(Decoded& out, Report&& report) {
    keep_within(report.speed_kmh, 0, 1e6);
    keep_within(report.heading, 0, 360);
    keep_within(report.altitude_m, -1e5, 1e6);
    keep_within(report.accuracy_m, 0, 1e7);
    keep_within(report.battery_percent, 0, 100);
    if (report.heading == 360) {
        report.heading = 0;
    }
    out.reports.push_back(std::move(report));
}

Time time_from_text(std::string_view text, std::string_view zone) {
    const TypedTime typed = parse_time(text, zone);
    if (!typed.has_clock) {
        refuse("time '{}' has no time of day", printable(text));
    }
    return typed.time;
}

std::optional<bool> flag_from_text(std::string_view text) {
    const std::string word = ascii_lower(text);
    if (word == "true" || word == "1") {
        return true;
    }
    return word == "false" || word == "0" ? std::optional(false) : std::nullopt;
}

void check_id(std::string_view id) {
    if (id.empty()) {
        refuse("the device's id is missing");
    }
    if (id.size() > max_id_bytes) {
        refuse("the device's id has {} bytes; the limit is {}", id.size(), max_id_bytes);
    }
}

void check_size(std::string_view message) {
    if (message.size() > max_message_bytes) {
        refuse("the message has {} bytes; the limit is {}", message.size(), max_message_bytes);
    }
}

void add_problem(Decoded& out, std::string problem) {
    if (out.problems.size() < max_problems) {
        out.problems.push_back(std::move(problem));
    } else if (out.problems.size() == max_problems) {
        out.problems.emplace_back("further problems are not listed");
    }
}

bool means_unknown(std::string_view text) {
    static constexpr std::array words{"nan",       "-nan", "null", "nil",      "none",
                                      "undefined", "inf",  "-inf", "infinity", "-infinity"};
    return std::ranges::count(words, ascii_lower(trim(text))) != 0;
}

void add_alarms(Report& report, std::string_view names) {
    static constexpr std::array no_alarm{"", "0", "0.0", "false", "no", "off", "normal"};
    static constexpr std::array unnamed_alarm{"1", "1.0", "true", "yes", "on"};
    AlarmReport alarm = report.alarm ? *report.alarm : AlarmReport();
    for (const std::string_view piece : split(names, ',')) {
        const std::string word = ascii_lower(trim(piece));
        if (std::ranges::count(no_alarm, word) != 0 || means_unknown(word)) {
            continue;
        }
        const std::string name = std::ranges::count(unnamed_alarm, word) != 0
                                     ? "general"
                                     : printable(trim(piece), max_alarm_name_bytes);
        if (alarm.names.size() < max_alarms && std::ranges::count(alarm.names, name) == 0) {
            alarm.names.push_back(name);
        }
    }
    if (!alarm.names.empty()) {
        report.alarm = std::make_shared<const AlarmReport>(std::move(alarm));
    }
}

}  // namespace didban::decode
