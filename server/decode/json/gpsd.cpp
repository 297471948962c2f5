#include "decode/json/formats.hpp"
#include "decode/units.hpp"

namespace didban::decode {

void read_gpsd(std::string_view id, Json message, Decoded& out) {
    const std::optional<std::string_view> kind = message["class"].text();
    if (!kind) {
        refuse("class is missing, so this is not a gpsd message");
    }
    if (kind != "TPV") {
        return;
    }
    Report report{std::string(id), message["time"].time()};
    const std::optional<double> lat = message["lat"].number("lat");
    const std::optional<double> lon = message["lon"].number("lon");
    if (message["mode"].number("mode").value_or(0) >= 2 && (lat || lon)) {
        require_position(report, lat, lon);
        report.speed_kmh = scaled(optional_number(message["speed"], "speed", out), kmh_per_metre_a_second);
        report.heading = optional_number(message["track"], "track", out);
        report.altitude_m =
            optional_number(message[message["altMSL"].exists() ? "altMSL" : "alt"], "the altitude", out);
        report.accuracy_m = optional_number(message["eph"], "eph", out);
        // Status 6 is dead reckoning that only assists a satellite fix.
        if (const std::optional<double> status = message["status"].try_number(); status == 5.0) {
            report.doubt = Doubt::estimated;
        } else if (status == 8.0) {
            report.doubt = Doubt::simulated;
        }
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
