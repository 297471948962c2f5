#include "decode/position.hpp"

#include "decode/measures.hpp"

namespace didban {
namespace {

Report decode_position(std::string_view id, Json element) {
    simdjson::dom::object object;
    if (element.get(object) != simdjson::SUCCESS) {
        refuse("expected an object with lat and lon");
    }
    Report report{std::string(id)};
    std::optional<double> lat;
    std::optional<double> lon;
    for (const auto [key, value] : object) {
        if (key == "lat") {
            lat = json_number(value, key);
        } else if (key == "lon") {
            lon = json_number(value, key);
        } else if (key == "time") {
            report.time = json_time(value);
        } else if (key == "speed") {
            report.speed_kmh = json_number(value, key);
        } else if (key == "heading") {
            report.heading = json_number(value, key);
        } else if (key == "altitude") {
            report.altitude_m = json_number(value, key);
        } else if (key == "accuracy") {
            report.accuracy_m = json_number(value, key);
        }
    }
    if (!lat || !lon) {
        refuse("{} is missing", lat ? "lon" : "lat");
    }
    set_position(report, *lat, *lon);
    tidy_measures(report);
    return report;
}

}  // namespace

void decode_positions(std::string_view id, Json message, Decoded& out) {
    simdjson::dom::array array;
    if (message.get(array) != simdjson::SUCCESS) {
        out.reports.push_back(decode_position(id, message));
        return;
    }
    std::size_t number = 0;
    for (const Json element : array) {
        ++number;
        try {
            out.reports.push_back(decode_position(id, element));
        } catch (const InputError& error) {
            out.problems.push_back(fmt::format("item {}: {}", number, error.what()));
        }
    }
}

}  // namespace didban
