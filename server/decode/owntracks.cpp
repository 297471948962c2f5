#include "decode/formats.hpp"

namespace didban {

void read_owntracks(std::string_view id, Json message, Decoded& out) {
    const std::optional<std::string_view> type = message["_type"].text();
    if (!type) {
        refuse("_type is missing, so this is not an OwnTracks message");
    }
    if (type == "encrypted") {
        refuse("the message is encrypted; clear the app's encryption key, and use TLS instead");
    }
    Report report{std::string(id)};
    if (type == "lwt") {
        // Its time is that of the first connection, not of the loss.
        report.offline = true;
    } else if (type == "location" || (type == "transition" && message["lat"].exists())) {
        require_position(report, message["lat"].number("lat"), message["lon"].number("lon"));
        report.time = message["tst"].time();
        report.speed_kmh = message["vel"].number("vel");
        report.heading = message["cog"].number("cog");
        report.altitude_m = message["alt"].number("alt");
        report.accuracy_m = unless_zero(message["acc"].number("acc"));
    } else {
        // A waypoint has a lat and a lon too, but they are not the phone's.
        return;
    }
    add_report(out, std::move(report));
}

}  // namespace didban
