#pragma once

#include <string>
#include <vector>

#include "layers/layer.hpp"

// The reports of `didban coverage`.
namespace didban::layers {

inline constexpr double usual_hydrant_reach_m = 150;
inline constexpr double least_hydrant_reach_m = 10;
inline constexpr double most_hydrant_reach_m = 5000;

/// Says from where help sets out.
struct CoverageSources {
    /// It is fire or ems, or empty for both.
    std::string service;
    /// Places that count as stations of that service.
    std::vector<Position> sites;
    /// If this is false, the registered stations are left out.
    bool has_stations = true;
};

Layer station_coverage(const CoverageSources& sources = {});
Layer hydrant_distance_report(double reach_m);

}  // namespace didban::layers
