#include <utility>

#include "decode/json/formats.hpp"
#include "decode/units.hpp"

namespace didban::decode {

void read_traccar(std::string_view id, Json message, Decoded& out) {
    const Json position = message["position"];
    if (!position.is_object()) {
        refuse("position is missing, so this is not what Traccar forwards");
    }
    const Json attributes = position["attributes"];
    Report report{std::string(id)};
    report.ignition = attributes["ignition"].flag();
    report.battery_percent = attributes["batteryLevel"].try_number();
    add_alarms(report, attributes["alarm"]);
    if (report.alarm) {
        // The fix may be an old one, repeated. The alarm is as new as the message.
        read_report_time(report, out, [&] { return position["deviceTime"].time(); });
        report.alarm = std::make_shared<const AlarmReport>(
            AlarmReport{report.alarm->names, std::exchange(report.time, {})});
    }
    // Traccar marks a position as outdated when the device sent none, and it repeats the last known one.
    report.is_heartbeat = position["outdated"].flag() == true;
    const bool has_own_time = report.is_heartbeat && !position["deviceTime"].is_blank();
    read_report_time(report, out, [&] { return position[has_own_time ? "deviceTime" : "fixTime"].time(); });
    if (position["valid"].flag() != false && !report.is_heartbeat) {
        read_report_position(report, out, [&] {
            require_position(report, position["latitude"].number("latitude"),
                             position["longitude"].number("longitude"));
        });
        report.speed_kmh = scaled(optional_number(position["speed"], "speed", out), kmh_per_knot);
        report.heading = optional_number(position["course"], "course", out);
        report.altitude_m = unless_zero(optional_number(position["altitude"], "altitude", out));
        report.accuracy_m = unless_zero(optional_number(position["accuracy"], "accuracy", out));
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
