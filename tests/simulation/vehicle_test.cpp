#include "simulation/vehicle.hpp"

#include <set>

#include "codes/code.hpp"
#include "geo/geodesy.hpp"
#include "simulation/trackers.hpp"
#include "support/support.hpp"

namespace didban::test {
namespace {

using namespace simulation;

using namespace std::chrono_literals;

const Time noon = utc("2026-01-05T12:00:00Z");

TEST(Vehicle, MovesAsItsSpeedAndHeadingSay) {
    for (const Vehicle& vehicle : made_up_vehicles(12)) {
        Motion before = vehicle.at(noon);
        for (Time time = noon + 1s; time < noon + 3h; time += 1s) {
            const Motion now = vehicle.at(time);
            const double kmh = distance_m(before.position, now.position) * 3.6;
            ASSERT_LT(kmh, 55) << vehicle.code() << " jumps at " << to_rfc3339(time);
            if (now.speed_kmh > 0 && now.speed_kmh == before.speed_kmh && now.heading == before.heading) {
                ASSERT_NEAR(kmh, now.speed_kmh, 0.2);
                ASSERT_NEAR(std::remainder(bearing(before.position, now.position) - now.heading, 360), 0,
                            0.1);
            }
            before = now;
        }
    }
}

TEST(Vehicle, MadeUpCodesAreValidAndDistinct) {
    const Standards standards;
    std::set<std::string> codes;
    for (const Vehicle& vehicle : made_up_vehicles(10'000)) {
        const Code code = parse_code(vehicle.code(), standards);
        ASSERT_EQ(code.kind, CodeKind::fire_vehicle);
        codes.insert(code.text);
    }
    EXPECT_EQ(codes.size(), 10'000);
}

TEST(Trackers, DateARunSoThatNoFixIsInTheFuture) {
    EXPECT_EQ(earliest_start(noon, 1h, 1), noon);
    EXPECT_EQ(earliest_start(noon, 1h, 0.5), noon);
    EXPECT_EQ(earliest_start(noon, 1h, 60), noon - 59min);
    EXPECT_EQ(earliest_start(noon, 1h, fastest_pace), noon - 1h);
}

}  // namespace
}  // namespace didban::test
