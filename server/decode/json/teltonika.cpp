#include "decode/json/formats.hpp"

namespace didban::decode {

void read_teltonika(std::string_view id, Json message, Decoded& out) {
    const Json record = message["state"]["reported"];
    if (!record.is_object()) {
        // The answer to a command comes on the same topic.
        if (message["RSP"].exists()) {
            return;
        }
        refuse("state.reported is missing; set the tracker's data protocol to Codec JSON");
    }
    Report report{std::string(id), record["ts"].time()};
    // Without a fix the tracker may repeat its last position. Element 69 is 0 for "off" and 2 for "no fix".
    const std::optional<double> receiver = record["69"].try_number();
    const bool has_fix = record["sat"].try_number() != 0.0 && receiver != 0.0 && receiver != 2.0;
    if (const Json place = record["latlng"]; has_fix && !place.is_blank()) {
        set_position(report, place, "latlng");
        report.speed_kmh = record["sp"].number("sp");
        report.heading = record["ang"].number("ang");
        report.altitude_m = record["alt"].number("alt");
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
