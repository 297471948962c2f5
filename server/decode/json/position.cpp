// Most messages are of this format, so it goes to simdjson directly, in one pass over the keys.
#include "decode/json/formats.hpp"
#include "decode/json/json_handle.hpp"

namespace didban::decode {
namespace {

void read_measure(std::string_view key, simdjson::dom::element value, std::optional<double>& target,
                  Decoded& out) {
    if (double number = 0; value.get(number) == simdjson::SUCCESS) {
        target = number;
    } else {
        target = optional_number(JsonHandle::wrap(value), key, out);
    }
}

}  // namespace

void read_position(std::string_view id, Json message, Decoded& out) {
    Report report{std::string(id)};
    Json lat;
    Json lon;
    Json time;
    for (const auto [key, value] : simdjson::dom::object(JsonHandle::unwrap(message))) {
        if (key == "lat") {
            lat = JsonHandle::wrap(value);
        } else if (key == "lon") {
            lon = JsonHandle::wrap(value);
        } else if (key == "time") {
            time = JsonHandle::wrap(value);
        } else if (key == "speed") {
            read_measure(key, value, report.speed_kmh, out);
        } else if (key == "heading") {
            read_measure(key, value, report.heading, out);
        } else if (key == "altitude") {
            read_measure(key, value, report.altitude_m, out);
        } else if (key == "accuracy") {
            read_measure(key, value, report.accuracy_m, out);
        } else if (key == "ignition") {
            report.ignition = JsonHandle::wrap(value).flag();
        } else if (key == "battery") {
            report.battery_percent = JsonHandle::wrap(value).try_number();
        } else if (key == "alarm") {
            add_alarms(report, JsonHandle::wrap(value));
        }
    }
    read_report_time(report, out, [&] { return time.time(); });
    const bool has_other_news =
        report.alarm || report.ignition.has_value() || report.battery_percent.has_value();
    if (has_other_news && lat.is_blank() && lon.is_blank()) {
        report.is_heartbeat = true;
    } else {
        read_report_position(report, out,
                             [&] { require_position(report, lat.number("lat"), lon.number("lon")); });
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
