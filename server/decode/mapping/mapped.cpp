#include <algorithm>

#include "decode/json/formats.hpp"

namespace didban::decode {
namespace {

struct Found {
    Json value;
    std::string_view pointer;
};

/// Returns the first value that is not blank. If there is none, it returns a blank one that is present, if
/// any.
Found find(Json record, const Pointers& pointers) {
    Found blank;
    for (const std::string& pointer : pointers) {
        const Json value = record.at(pointer);
        if (!value.is_blank()) {
            return {value, pointer};
        }
        blank = value.exists() ? Found{value, pointer} : blank;
    }
    return blank;
}

std::optional<double> measure(Json record, const Quantity& where) {
    const Found found = find(record, where.at);
    return scaled(found.value.number(found.pointer), where.scale);
}

std::optional<double> optional_measure(Json record, const Quantity& where, Decoded& out) {
    const Found found = find(record, where.at);
    return scaled(optional_number(found.value, found.pointer, out), where.scale);
}

bool equals(Json value, const Condition::Literal& literal) {
    if (const auto* flag = std::get_if<bool>(&literal)) {
        return value.flag() == *flag;
    }
    if (const auto* number = std::get_if<double>(&literal)) {
        return value.try_number() == *number;
    }
    return value.label() == std::get<std::string>(literal);
}

bool holds(const Condition& condition, Json record) {
    const Json value = record.at(condition.at);
    const std::optional<double> number = value.try_number();
    const auto is_value = [&](const Condition::Literal& literal) { return equals(value, literal); };
    return (condition.is.empty() || std::ranges::any_of(condition.is, is_value)) &&
           (!condition.below || (number && *number < *condition.below)) &&
           (!condition.above || (number && *number > *condition.above)) &&
           (!condition.present || *condition.present != value.is_blank());
}

bool any_holds(const std::vector<Condition>& conditions, Json record) {
    return std::ranges::any_of(conditions, [&](const Condition& one) { return holds(one, record); });
}

/// Null coordinates are how a tracker says "no fix". Absent ones more often mean that the pointer is wrong.
void read_place(const Mapping& mapping, Json record, Report& report) {
    const bool joined = !mapping.lat_lon.empty();
    const Pointers& first = joined ? mapping.lat_lon : mapping.lat.at;
    const Found found = find(record, first);
    if (found.value.is_blank() && find(record, mapping.lon.at).value.is_blank()) {
        if (!found.value.exists() && !mapping.position_optional) {
            refuse("the message has nothing at {}", first.front());
        }
        report.is_heartbeat = !found.value.exists();
    } else if (joined) {
        set_position(report, found.value, found.pointer);
    } else {
        require_position(report, measure(record, mapping.lat), measure(record, mapping.lon));
    }
}

Doubt doubt_of(const Mapping& mapping, Json record) {
    if (any_holds(mapping.simulated_if, record)) {
        return Doubt::simulated;
    }
    if (any_holds(mapping.estimated_if, record)) {
        return Doubt::estimated;
    }
    return any_holds(mapping.coarse_if, record) ? Doubt::coarse : Doubt::none;
}

}  // namespace

bool is_wanted(const Mapping& mapping, Json record) {
    return std::ranges::all_of(mapping.only_if, [&](const Condition& one) { return holds(one, record); }) &&
           !any_holds(mapping.skip_if, record);
}

void read_mapped(const Mapping& mapping, std::string_view id, Json record, Decoded& out) {
    Report report{std::string(id)};
    report.ignition = find(record, mapping.ignition).value.flag();
    report.battery_percent =
        scaled(find(record, mapping.battery.at).value.try_number(), mapping.battery.scale);
    for (const std::string& pointer : mapping.alarm) {
        add_alarms(report, record.at(pointer));
    }
    for (const auto& [condition, name] : mapping.alarm_if) {
        if (holds(condition, record)) {
            add_alarms(report, name);
        }
    }
    read_report_time(report, out, [&] { return find(record, mapping.time).value.time(mapping.time_zone); });
    if (any_holds(mapping.heartbeat_if, record)) {
        report.is_heartbeat = true;
    } else if (!any_holds(mapping.no_fix_if, record)) {
        read_report_position(report, out, [&] { read_place(mapping, record, report); });
    }
    if (report.position) {
        report.speed_kmh = scaled(optional_measure(record, mapping.speed, out), mapping.kmh_per_speed_unit);
        report.heading = optional_measure(record, mapping.heading, out);
        report.altitude_m = optional_measure(record, mapping.altitude, out);
        report.accuracy_m = optional_measure(record, mapping.accuracy, out);
        report.doubt = doubt_of(mapping, record);
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
