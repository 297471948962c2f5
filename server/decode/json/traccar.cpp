#include "decode/json/formats.hpp"
#include "decode/units.hpp"

namespace didban::decode {

void read_traccar(std::string_view id, Json message, Decoded& out) {
    const Json position = message["position"];
    if (!position.is_object()) {
        refuse("position is missing, so this is not what Traccar forwards");
    }
    Report report{std::string(id), position["fixTime"].time()};
    // An outdated position is the last known one, repeated.
    if (position["valid"].flag() != false && position["outdated"].flag() != true) {
        require_position(report, position["latitude"].number("latitude"),
                         position["longitude"].number("longitude"));
        report.speed_kmh = scaled(position["speed"].number("speed"), kmh_per_knot);
        report.heading = position["course"].number("course");
        report.altitude_m = unless_zero(position["altitude"].number("altitude"));
        report.accuracy_m = unless_zero(position["accuracy"].number("accuracy"));
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
