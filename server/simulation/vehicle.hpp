#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "geo/position.hpp"
#include "util/time.hpp"

namespace didban::simulation {

/// A corner of the made-up town's street grid.
struct Crossing {
    static constexpr int streets = 13;

    int row = 0;
    int column = 0;

    Position position() const;
};

Crossing any_crossing(std::minstd_rand& random);

/// Returns the point that is `row` blocks north and `column` blocks east of the town's south-west corner.
Position town_position(double row, double column);

struct Motion {
    Position position;
    double speed_kmh = 0;
    double heading = 0;
};

/// Drives a fixed round of made-up calls for ever. Where it is depends only on the time, so a second run
/// carries on from the first without a jump.
class Vehicle {
public:
    Vehicle(std::string code, std::uint32_t seed, Crossing base);

    const std::string& code() const { return code_; }
    Motion at(Time time) const;

private:
    struct Leg;

    /// Calls `visit` for each leg in turn, until it returns true.
    template <typename Visit>
    void for_each_leg(Visit visit) const;

    std::string code_;
    std::uint32_t seed_;
    Crossing base_;
    Duration round_{};
};

constexpr std::size_t most_made_up_vehicles = 1'000'000;

/// Returns fire vehicles of municipalities 999 and downward, so that none is mistaken for a real one.
std::vector<Vehicle> made_up_vehicles(std::size_t count);

}  // namespace didban::simulation
