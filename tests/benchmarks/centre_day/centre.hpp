#pragma once

#include <string>
#include <vector>

#include "fleet/position/fix.hpp"

namespace didban::bench {

/// One run of a unit. It drives to the scene, works there, and drives back.
struct Mission {
    static constexpr Duration turnout = std::chrono::minutes(1);
    static constexpr Duration drive = std::chrono::minutes(10);
    static constexpr Duration on_scene = std::chrono::minutes(20);

    Time called;
    Position scene;

    Time set_out() const { return called + turnout; }
    Time arrived() const { return set_out() + drive; }
    Time cleared() const { return arrived() + on_scene; }
    Time returned() const { return cleared() + drive; }

    /// Returns the statuses that the crew sends, with their times.
    std::vector<std::pair<Time, std::string>> statuses() const;
};

/// A made-up centre. What a unit does depends only on its number and the time, so a day is the same in every
/// store, and live reports continue the stored ones.
namespace centre {

inline constexpr std::size_t units_a_station = 10;
/// The first units never leave their station, so that the benchmark's dispatcher can always send them.
inline constexpr std::size_t spare_units = 10;

std::string unit_code(std::size_t unit);
std::string station_code(std::size_t unit);
Position station_of(std::size_t unit);

/// Returns the missions that are called in the period. A unit has one in every eight hours.
std::vector<Mission> missions(std::size_t unit, Period period);

/// Returns the fixes of the period: one every 10 s while the unit drives, and one a minute while it stands.
std::vector<fleet::Fix> fixes(std::size_t unit, Period period);

}  // namespace centre
}  // namespace didban::bench
