#include "simulation/vehicle.hpp"

namespace didban::simulation {
namespace {

using namespace std::chrono_literals;

constexpr double south = 34.44;
constexpr double west = 46.84;
constexpr double block_lat = 0.002;
constexpr double block_lon = 0.0025;
constexpr double block_north_m = 221.9;
constexpr double block_east_m = 229.7;
constexpr int calls_a_round = 8;

/// Returns a random generator. The seed is mixed first, because neighbouring seeds would give similar first
/// numbers.
std::minstd_rand generator_for(std::uint32_t seed) {
    seed = (seed + 1) * 0x9e3779b1U;
    return std::minstd_rand(seed ^ (seed >> 15));
}

int random_below(std::minstd_rand& random, int limit) {
    return static_cast<int>(random() % limit);
}

}  // namespace

Crossing any_crossing(std::minstd_rand& random) {
    return {random_below(random, Crossing::streets), random_below(random, Crossing::streets)};
}

Position town_position(double row, double column) {
    return {Latitude::degrees(south + row * block_lat), Longitude::degrees(west + column * block_lon)};
}

Position Crossing::position() const {
    return town_position(row, column);
}

/// A stop, or a drive along one street.
struct Vehicle::Leg {
    Crossing from;
    Crossing to;
    Duration lasts;
    double speed_kmh;
};

template <typename Visit>
void Vehicle::for_each_leg(Visit visit) const {
    std::minstd_rand random = generator_for(seed_);
    Crossing here = base_;
    const auto stay = [&](Duration lasts) { return visit(Leg{here, here, lasts, 0}); };
    const auto follow_street = [&](Crossing to, double speed_kmh) {
        const double metres =
            std::abs(to.row - here.row) * block_north_m + std::abs(to.column - here.column) * block_east_m;
        const Duration lasts(std::lround(metres / speed_kmh * 3600));
        return visit(Leg{std::exchange(here, to), to, lasts, speed_kmh});
    };
    const auto drive = [&](Crossing to, int least_kmh) {
        const double speed_kmh = least_kmh + random_below(random, 15);
        return follow_street({to.row, here.column}, speed_kmh) || follow_street(to, speed_kmh);
    };
    for (int call = 0; call < calls_a_round; ++call) {
        if (stay(30s + random_below(random, 90) * 1s) || drive(any_crossing(random), 40) ||
            stay(30s + random_below(random, 30) * 1s) || drive(base_, 30)) {
            return;
        }
    }
}

Vehicle::Vehicle(std::string code, std::uint32_t seed, Crossing base)
    : code_(std::move(code)), seed_(seed), base_(base) {
    for_each_leg([&](const Leg& leg) {
        round_ += leg.lasts;
        return false;
    });
}

Motion Vehicle::at(Time time) const {
    Duration left = (time.time_since_epoch() % round_ + round_) % round_;
    Motion motion;
    for_each_leg([&](const Leg& leg) {
        const int north = leg.to.row - leg.from.row;
        const int east = leg.to.column - leg.from.column;
        if (north > 0) {
            motion.heading = 0;
        } else if (east > 0) {
            motion.heading = 90;
        } else if (north < 0) {
            motion.heading = 180;
        } else if (east < 0) {
            motion.heading = 270;
        }
        if (left >= leg.lasts) {
            left -= leg.lasts;
            return false;
        }
        const double done = to_seconds(left) / to_seconds(leg.lasts);
        motion.position = town_position(leg.from.row + north * done, leg.from.column + east * done);
        motion.speed_kmh = leg.speed_kmh;
        return true;
    });
    return motion;
}

std::vector<Vehicle> made_up_vehicles(std::size_t count) {
    constexpr std::uint32_t numbers = 999;
    constexpr std::uint32_t first_class = 218;
    constexpr std::uint32_t classes = 5;
    std::vector<Vehicle> vehicles;
    vehicles.reserve(count);
    std::minstd_rand random = generator_for(0);
    for (std::uint32_t index = 0; index < count; ++index) {
        vehicles.emplace_back(fmt::format("کش-{:03}*{}{:03}", 999 - index / (numbers * classes),
                                          first_class + index / numbers % classes, 1 + index % numbers),
                              index, any_crossing(random));
    }
    return vehicles;
}

}  // namespace didban::simulation
