#include "decode/json/osmand.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "decode/json/formats.hpp"
#include "util/percent.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

std::optional<std::string> unescaped(std::string_view text) {
    std::string spaced(text);
    std::ranges::replace(spaced, '+', ' ');
    return percent_decode(spaced);
}

/// A value with a broken escape is kept as it was sent, so that it cannot spoil the other values. Throws
/// InputError if that value is the id.
QueryPairs parse_form(std::string_view form) {
    QueryPairs pairs;
    for (const std::string_view pair : split(form, '&')) {
        const std::size_t equals = pair.find('=');
        if (equals == std::string_view::npos) {
            continue;
        }
        const std::string name = unescaped(pair.substr(0, equals)).value_or("");
        const std::string_view sent = pair.substr(equals + 1);
        const std::optional<std::string> value = unescaped(sent);
        if (!value && (name == "id" || name == "deviceid")) {
            refuse("'{}' has a broken % escape", printable(sent, 40));
        }
        pairs.emplace_back(name, value.value_or(std::string(sent)));
    }
    return pairs;
}

/// Returns the value of the parameter under either name, or empty text if there is none.
std::string_view parameter(const QueryPairs& query, std::string_view name, std::string_view other = {}) {
    for (const auto& [key, value] : query) {
        if ((key == name || (!other.empty() && key == other)) && !trim(value).empty()) {
            return trim(value);
        }
    }
    return {};
}

std::optional<double> number(const QueryPairs& query, std::string_view name, std::string_view other = {}) {
    const std::string_view text = parameter(query, name, other);
    const std::optional<double> value = text.empty() ? std::nullopt : parse_decimal(text);
    if (!value && !text.empty()) {
        refuse("{} is '{}', which is not a number", name, printable(text, 40));
    }
    return value;
}

/// Runs `read`. If it refuses a value that the fix can do without, this lists the problem and returns
/// nothing.
template <typename Read>
auto unless_unreadable(Decoded& out, Read read) -> decltype(read()) {
    try {
        return read();
    } catch (const InputError& error) {
        add_problem(out, fmt::format("{}; the fix is kept without it", error.what()));
        return std::nullopt;
    }
}

std::optional<double> optional_parameter(const QueryPairs& query, Decoded& out, std::string_view name,
                                         std::string_view other = {}) {
    if (means_unknown(parameter(query, name, other))) {
        return std::nullopt;
    }
    return unless_unreadable(out, [&] { return number(query, name, other); });
}

Time time_of(std::string text) {
    // A phone whose clock is not set counts from 1970, and sends too few digits to be taken for a date.
    if (const std::optional<std::int64_t> seconds = whole_number(text); seconds && text.size() < 8) {
        return from_epoch_number(static_cast<double>(*seconds));
    }
    // An offset's '+' that the app did not escape has become a space.
    if (text.size() >= 25 && text[text.size() - 6] == ' ' && text[text.size() - 3] == ':') {
        text[text.size() - 6] = '+';
    }
    return time_from_text(text);
}

void read_query_position(const QueryPairs& query, Report& report) {
    if (flag_from_text(parameter(query, "valid")) == false) {
        return;
    }
    const std::optional<double> lat = number(query, "lat");
    const std::optional<double> lon = number(query, "lon");
    if (lat || lon) {
        require_position(report, lat, lon);
    } else if (const std::string_view location = parameter(query, "location"); !location.empty()) {
        set_position(report, location, "location");
    } else {
        report.is_heartbeat = true;
    }
}

void read_query(const QueryPairs& query, const OsmAndOptions& options, Decoded& out) {
    const std::string_view id = parameter(query, "id", "deviceid");
    check_id(id);
    out.sender = id;
    Report report{out.sender};
    add_alarms(report, parameter(query, "alarm"));
    report.ignition = flag_from_text(parameter(query, "ignition"));
    report.battery_percent = parse_decimal(parameter(query, "batt", "batteryLevel"));
    read_report_position(report, out, [&] { read_query_position(query, report); });
    if (const std::string_view time = parameter(query, "timestamp"); !time.empty()) {
        report.time = unless_unreadable(out, [&] { return std::optional(time_of(std::string(time))); });
        report.has_unreadable_time = !report.time;
    }
    if (report.position) {
        const std::optional<double> speed = optional_parameter(query, out, "speed");
        const std::string_view unit = parameter(query, "speed_unit");
        report.speed_kmh = unless_unreadable(out, [&] {
            return scaled(speed, unit.empty() ? options.kmh_per_speed_unit : kmh_per_unit(unit));
        });
        report.heading = optional_parameter(query, out, "bearing", "heading");
        report.altitude_m = optional_parameter(query, out, "altitude");
        report.accuracy_m = unless_zero(optional_parameter(query, out, "accuracy"));
        report.doubt = flag_from_text(parameter(query, "mock")) == true ? Doubt::simulated : Doubt::none;
    }
    add_report(out, std::move(report));
}

void read_client_location(std::string_view id, Json location, Json message, Decoded& out) {
    Report report{std::string(id)};
    for (const Json holder : {location, location["extras"], message, message["extras"]}) {
        add_alarms(report, holder["alarm"]);
    }
    // The level runs from 0 to 1.
    report.battery_percent = scaled(location["battery"]["level"].try_number(), 100);
    report.ignition = location["extras"]["ignition"].flag();
    const Json coords = location["coords"];
    report.is_heartbeat = coords["latitude"].is_blank() && coords["longitude"].is_blank() &&
                          (coords.is_blank() || coords.is_object());
    if (!report.is_heartbeat) {
        read_report_position(report, out, [&] {
            require_position(report, coords["latitude"].number("latitude"),
                             coords["longitude"].number("longitude"));
        });
        report.speed_kmh = scaled(optional_number(coords["speed"], "speed", out), kmh_per_metre_a_second);
        report.heading = optional_number(coords["heading"], "heading", out);
        report.altitude_m = optional_number(coords["altitude"], "altitude", out);
        report.accuracy_m = unless_zero(optional_number(coords["accuracy"], "accuracy", out));
        report.doubt = location["mock"].flag() == true ? Doubt::simulated : Doubt::none;
    }
    if (const Json time = location["timestamp"]; !time.is_blank()) {
        report.time = unless_unreadable(out, [&] { return time.time(); });
        report.has_unreadable_time = !report.time;
    }
    add_report(out, std::move(report));
}

void read_traccar_client(std::string_view id, Json message, Decoded& out) {
    if (!message["location"].is_blank()) {
        for_each_object(message["location"], out,
                        [&](Json location) { read_client_location(id, location, message, out); });
    } else if (message["notificationToken"].exists() || message["alarm"].exists() ||
               message["extras"].exists()) {
        read_client_location(id, {}, message, out);
    } else {
        refuse("location is missing");
    }
}

}  // namespace

Decoded decode_osmand(const QueryPairs& query, std::string_view content_type, std::string_view body,
                      const OsmAndOptions& options) {
    Decoded out;
    try {
        // The sender is known even if the body then proves unreadable.
        out.sender = parameter(query, "id", "deviceid").substr(0, max_id_bytes);
        check_size(body);
        body = trim(without_padding(body));
        // curl labels every body as a form unless it is told otherwise, so the label alone is not enough.
        if (body.starts_with('{') ||
            (!body.empty() && ascii_lower(content_type).starts_with("application/json"))) {
            JsonParser parser;
            const Json message = parser.parse(body);
            const std::string id =
                message["device_id"].label().value_or(std::string(parameter(query, "id", "deviceid")));
            check_id(id);
            out.sender = id;
            read_traccar_client(id, message, out);
        } else {
            QueryPairs pairs = parse_form(body);
            pairs.insert(pairs.begin(), query.begin(), query.end());
            read_query(pairs, options, out);
        }
    } catch (const InputError& error) {
        add_problem(out, error.what());
    }
    return out;
}

}  // namespace didban::decode
