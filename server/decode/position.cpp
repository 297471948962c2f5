#include "decode/formats.hpp"

namespace didban {

void read_position(std::string_view id, Json message, Decoded& out) {
    Report report{std::string(id)};
    std::optional<double> lat;
    std::optional<double> lon;
    // One pass over the keys, because most messages are of this format.
    message.for_each([&](std::string_view key, Json value) {
        if (key == "lat") {
            lat = value.number(key);
        } else if (key == "lon") {
            lon = value.number(key);
        } else if (key == "time") {
            report.time = value.time();
        } else if (key == "speed") {
            report.speed_kmh = value.number(key);
        } else if (key == "heading") {
            report.heading = value.number(key);
        } else if (key == "altitude") {
            report.altitude_m = value.number(key);
        } else if (key == "accuracy") {
            report.accuracy_m = value.number(key);
        }
    });
    require_position(report, lat, lon);
    add_report(out, std::move(report));
}

}  // namespace didban
