#include <algorithm>

#include "decode/json/formats.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

/// A waypoint has a lat and a lon too, but they are not the phone's.
constexpr std::array other_types{"beacon", "card",  "cmd",        "configuration", "dump",     "request",
                                 "status", "steps", "transition", "waypoint",      "waypoints"};

}  // namespace

void read_owntracks(std::string_view id, std::string_view user, Json message, Decoded& out) {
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
        report.speed_kmh = optional_number(message["vel"], "vel", out);
        report.heading = optional_number(message["cog"], "cog", out);
        report.altitude_m = optional_number(message["alt"], "alt", out);
        report.accuracy_m = unless_zero(optional_number(message["acc"], "acc", out));
        report.battery_percent = message["batt"].try_number();
        report.user = printable(user, max_id_bytes);
    } else if (std::ranges::count(other_types, *type) != 0) {
        return;
    } else {
        refuse("_type '{}' is not one of OwnTracks'", printable(*type, 20));
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
