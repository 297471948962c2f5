#include "truth.hpp"

#include <algorithm>

namespace didban::bench {
namespace {

constexpr int stations = 5;
constexpr int vehicles_a_station = 4;
constexpr int incidents = 30;
constexpr double acceleration = 1.5;

void wait_until(Vehicle& vehicle, std::size_t second) {
    vehicle.moments.resize(std::max(second, vehicle.moments.size()), {vehicle.moments.back().point});
}

/// Drives one straight street, and slows to `end_speed` for the corner.
void drive_street(Vehicle& vehicle, Point end, double top_speed, double end_speed, bool is_tunnel) {
    Moment now = vehicle.moments.back();
    const double direction = std::atan2(end.east - now.point.east, end.north - now.point.north);
    const double length = now.point.metres_to(end);
    for (double left = length; left > 0;) {
        const double braking = std::sqrt(end_speed * end_speed + 2 * acceleration * left);
        now.metres_a_second = std::min({now.metres_a_second + acceleration, top_speed, braking});
        const double step = std::min(left, now.metres_a_second);
        left -= step;
        now.point = now.point.moved(step, direction);
        now.is_in_tunnel = is_tunnel && left > 100 && length - left > 200;
        vehicle.moments.push_back(now);
    }
    vehicle.metres += length;
}

/// Vehicles that are given the same seed take the same streets, and so share their tunnels.
void drive(Vehicle& vehicle, Point goal, std::uint64_t seed) {
    Random random(seed);
    for (bool is_eastward = random.chance(0.5); vehicle.moments.back().point.metres_to(goal) > 1;
         is_eastward = !is_eastward) {
        Point corner = vehicle.moments.back().point;
        double& along = is_eastward ? corner.east : corner.north;
        const double left = (is_eastward ? goal.east : goal.north) - along;
        const bool is_tunnel = std::abs(left) > 1500 && random.chance(0.03);
        along += std::copysign(std::min(std::abs(left), is_tunnel ? 6000 : random.between(400, 2000)), left);
        const bool has_red_light = random.chance(0.3) || corner.metres_to(goal) <= 1;
        drive_street(vehicle, corner, random.between(30, 70) / 3.6, has_red_light ? 0 : 5, is_tunnel);
        if (has_red_light) {
            wait_until(vehicle, vehicle.moments.size() + random.whole(10, 60));
        }
    }
}

Point somewhere(Random& random, double reach_m) {
    return {random.between(-reach_m, reach_m), random.between(-reach_m, reach_m)};
}

}  // namespace

Position Point::position() const {
    // These are the lengths of a degree at the town's latitude.
    return {Latitude::degrees(35.7 + north / 110'953), Longitude::degrees(51.4 + east / 90'504)};
}

std::vector<Vehicle> make_vehicles(Random& random) {
    std::vector<Vehicle> vehicles;
    for (int station = 0; station < stations; ++station) {
        const Point place = somewhere(random, 8000);
        for (int bay = 0; bay < vehicles_a_station; ++bay) {
            vehicles.push_back({place, {{place.moved(6.0 * bay, 0)}}});
        }
    }

    for (int incident = 0; incident < incidents; ++incident) {
        const std::size_t called = 1200 + incident * 2500 + random.whole(0, 2400);
        const int first_station = random.whole(0, stations - 1);
        const Point scene =
            vehicles[static_cast<std::size_t>(first_station) * vehicles_a_station].station.moved(
                random.between(800, 6000), random.between(0, 7));
        const int route = random.whole(0, 1'000'000);
        const int wanted = random.chance(0.25) ? random.whole(3, 6) : 1;
        for (int sent = 0; sent < wanted; ++sent) {
            const int station = sent < 3 ? first_station : random.whole(0, stations - 1);
            Vehicle& vehicle =
                vehicles[station * vehicles_a_station + (incident + sent) % (vehicles_a_station - 1)];
            if (vehicle.moments.size() > called) {
                continue;
            }
            const Point bay = vehicle.moments.back().point;
            wait_until(vehicle, called + random.whole(0, 20));
            drive(vehicle, scene.moved(random.between(0, 30), random.between(0, 7)), route);
            wait_until(vehicle, vehicle.moments.size() + random.whole(600, 2400));
            drive(vehicle, bay, random.whole(0, 1'000'000));
        }
    }
    for (Vehicle& vehicle : vehicles) {
        wait_until(vehicle, day_s);
    }
    return vehicles;
}

}  // namespace didban::bench
