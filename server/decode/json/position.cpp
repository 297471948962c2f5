// Most messages are of this format, so it goes to simdjson directly, in one pass over the keys.
#include "decode/json/formats.hpp"
#include "decode/json/json_handle.hpp"

namespace didban::decode {
namespace {

void read_number(std::string_view key, simdjson::dom::element value, std::optional<double>& target) {
    if (double number = 0; value.get(number) == simdjson::SUCCESS) {
        target = number;
    } else {
        target = JsonHandle::wrap(value).number(key);
    }
}

}  // namespace

void read_position(std::string_view id, Json message, Decoded& out) {
    Report report{std::string(id)};
    std::optional<double> lat;
    std::optional<double> lon;
    for (const auto [key, value] : simdjson::dom::object(JsonHandle::unwrap(message))) {
        if (key == "lat") {
            read_number(key, value, lat);
        } else if (key == "lon") {
            read_number(key, value, lon);
        } else if (key == "time") {
            report.time = JsonHandle::wrap(value).time();
        } else if (key == "speed") {
            read_number(key, value, report.speed_kmh);
        } else if (key == "heading") {
            read_number(key, value, report.heading);
        } else if (key == "altitude") {
            read_number(key, value, report.altitude_m);
        } else if (key == "accuracy") {
            read_number(key, value, report.accuracy_m);
        }
    }
    require_position(report, lat, lon);
    add_report(out, std::move(report));
}

}  // namespace didban::decode
