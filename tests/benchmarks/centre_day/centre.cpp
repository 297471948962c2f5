#include "centre.hpp"

#include <numbers>

namespace didban::bench {
namespace {

using namespace std::chrono_literals;

constexpr Duration shift = 8h;
constexpr Duration driving_interval = 10s;
constexpr Duration standing_interval = 60s;
constexpr double e7_a_metre = 90;

/// Returns a number from 0 to 1 that looks random, and is the same for the same arguments.
double chance(std::uint64_t first, std::uint64_t second, std::uint64_t third) {
    std::uint64_t bits = first;
    for (const std::uint64_t more : {second, third, first}) {
        bits = (bits ^ (bits >> 29) ^ more) * 0x9e3779b97f4a7c15U + 1403;
    }
    return static_cast<double>(bits >> 11) / static_cast<double>(std::uint64_t{1} << 53);
}

Position moved(Position from, double north_m, double east_m) {
    return {{from.lat.e7 + static_cast<std::int32_t>(north_m * e7_a_metre)},
            {from.lon.e7 + static_cast<std::int32_t>(east_m * e7_a_metre * 1.23)}};
}

Mission mission_of_shift(std::size_t unit, std::int64_t number) {
    const auto delay = std::chrono::floor<std::chrono::seconds>(chance(unit, number, 0) * 7h);
    return {Time() + number * shift + delay,
            moved(centre::station_of(unit), chance(unit, number, 1) * 8000 - 4000,
                  chance(unit, number, 2) * 8000 - 4000)};
}

/// Returns the part of the way from the station to the scene at which the unit is.
double progress(const Mission& mission, Time time) {
    const auto part = [](Duration length) { return std::clamp(length / (1.0 * Mission::drive), 0.0, 1.0); };
    return part(time - mission.set_out()) - part(time - mission.cleared());
}

fleet::Fix fix_at(std::size_t unit, const Mission& mission, Time time, double way, bool is_driving) {
    const Position station = centre::station_of(unit);
    const double north_m = (mission.scene.lat.e7 - station.lat.e7) / e7_a_metre;
    const double east_m = (mission.scene.lon.e7 - station.lon.e7) / e7_a_metre / 1.23;
    const auto noise = [&](std::uint64_t which) { return chance(unit, epoch_ms(time), which) * 6 - 3; };
    fleet::Fix fix{.time = time,
                   .position = moved(station, way * north_m + noise(3), way * east_m + noise(4)),
                   .speed_kmh = fleet::Reading::of(0),
                   .heading = fleet::Reading::of(0)};
    if (is_driving) {
        const double heading = std::atan2(east_m, north_m) * 180 / std::numbers::pi + noise(5);
        const double turn = time > mission.cleared() ? 540 : 360;
        fix.speed_kmh =
            fleet::Reading::of(std::round(std::hypot(north_m, east_m) / 600 * 3.6 + 3 + noise(6)));
        fix.heading = fleet::Reading::of(std::fmod(std::round(heading + turn), 360));
    }
    return fix;
}

}  // namespace

std::vector<std::pair<Time, std::string>> Mission::statuses() const {
    return {
        {set_out(), "en_route"}, {arrived(), "on_scene"}, {cleared(), "available"}, {returned(), "at_base"}};
}

namespace centre {

std::string unit_code(std::size_t unit) {
    return fmt::format("کش-{:03}*218{:03}", unit / 500 + 1, unit % 500 + 1);
}

std::string station_code(std::size_t unit) {
    return fmt::format("کش-{:03}{:03}", unit / 500 + 1, unit % 500 / units_a_station + 1);
}

Position station_of(std::size_t unit) {
    const std::size_t station = unit / units_a_station;
    const std::size_t row = station / 15;
    return moved({Latitude::degrees(35.55), Longitude::degrees(51.15)}, static_cast<double>(row) * 3000,
                 static_cast<double>(station % 15) * 3000);
}

std::vector<Mission> missions(std::size_t unit, Period period) {
    std::vector<Mission> found;
    for (std::int64_t number = period.from.time_since_epoch() / shift;
         unit >= spare_units && number <= period.to.time_since_epoch() / shift; ++number) {
        if (const Mission mission = mission_of_shift(unit, number); period.contains(mission.called)) {
            found.push_back(mission);
        }
    }
    return found;
}

std::vector<fleet::Fix> fixes(std::size_t unit, Period period) {
    std::vector<fleet::Fix> found;
    // Trackers do not all report in the same second.
    const Duration offset = std::chrono::seconds(unit % 60);
    Time time = period.from - (period.from.time_since_epoch() - offset) % driving_interval;
    for (; time <= period.to; time += driving_interval) {
        const Mission mission = mission_of_shift(unit, time.time_since_epoch() / shift);
        const double way = unit < spare_units ? 0 : progress(mission, time);
        const bool is_driving = way > 0 && way < 1;
        if (time >= period.from &&
            (is_driving || (time.time_since_epoch() - offset) % standing_interval == 0s)) {
            found.push_back(fix_at(unit, mission, time, way, is_driving));
        }
    }
    return found;
}

}  // namespace centre
}  // namespace didban::bench
