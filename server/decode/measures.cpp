#include "decode/measures.hpp"

namespace didban {
namespace {

void keep_within(std::optional<double>& measure, double least, double most) {
    if (measure && !(*measure >= least && *measure <= most)) {
        measure.reset();
    }
}

}  // namespace

void set_position(Report& report, double lat, double lon) {
    const Position position{Latitude::degrees(lat), Longitude::degrees(lon)};
    report.position = position == Position{} ? std::nullopt : std::optional(position);
}

void tidy_measures(Report& report) {
    keep_within(report.speed_kmh, 0, 1e6);
    keep_within(report.heading, 0, 360);
    keep_within(report.altitude_m, -1e5, 1e6);
    keep_within(report.accuracy_m, 0, 1e7);
    if (report.heading == 360) {
        report.heading = 0;
    }
}

}  // namespace didban
