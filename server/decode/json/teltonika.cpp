#include "decode/json/formats.hpp"

namespace didban::decode {
namespace {

// These are values of element 69, the state of the receiver.
constexpr double receiver_off = 0;
constexpr double receiver_searching = 2;
constexpr double receiver_asleep = 3;

void read_teltonika_alarms(Json record, Report& report) {
    // `evt` names the element that caused the record, and the element itself may then be left out.
    const auto element = [&](std::string_view number) {
        return record[number].try_number().value_or(record["evt"].label() == number ? 1 : 0);
    };
    if (element("236") > 0) {
        add_alarms(report, "general");
    }
    // The values 7 and 8 say that the tracker itself has found the crash to be false, as at a pothole.
    if (const double crash = element("247"); crash > 0 && crash != 7 && crash != 8) {
        add_alarms(report, "accident");
    }
    if (record["246"].try_number() == 1.0) {
        add_alarms(report, "tow");
    }
    if (record["252"].try_number() == 1.0) {
        add_alarms(report, "powerCut");
    }
}

}  // namespace

void read_teltonika(std::string_view id, Json message, Decoded& out) {
    const Json record = message["state"]["reported"];
    if (!record.is_object()) {
        // The answer to a command comes on the same topic.
        if (message["RSP"].exists()) {
            return;
        }
        refuse("state.reported is missing; set the tracker's data protocol to Codec JSON");
    }
    Report report{std::string(id)};
    report.ignition = record["239"].flag();
    report.battery_percent = record["113"].try_number();
    read_teltonika_alarms(record, report);
    read_report_time(report, out, [&] { return record["ts"].time(); });

    // Without a fix the tracker may repeat its last position.
    const std::optional<double> receiver = record["69"].try_number();
    const std::optional<double> satellites = record["sat"].try_number();
    const Json place = record["latlng"];
    if (satellites != 0.0 && receiver != receiver_off && receiver != receiver_searching &&
        !place.is_blank()) {
        read_report_position(report, out, [&] { set_position(report, place, "latlng"); });
        report.speed_kmh = optional_number(record["sp"], "sp", out);
        report.heading = optional_number(record["ang"], "ang", out);
        report.altitude_m = optional_number(record["alt"], "alt", out);
    }
    // Element 200 is the sleep mode, and 0 means awake.
    const bool is_asleep =
        receiver == receiver_off || receiver == receiver_asleep || record["200"].try_number() > 0.0;
    const bool mentions_receiver = receiver || satellites || !place.is_blank();
    if (!report.position && (is_asleep || !mentions_receiver)) {
        report.is_heartbeat = true;
    }
    add_report(out, std::move(report));
}

}  // namespace didban::decode
