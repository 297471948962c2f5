#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "simulation/crew.hpp"

namespace didban::simulation {

/// The made-up town in data/demo, in the order of import. Each file is named after its layer.
inline constexpr std::array<std::string_view, 5> town_files{"stations.csv", "hydrants.csv", "hospitals.csv",
                                                            "zones.geojson", "units.csv"};

std::string_view town_file(std::string_view name);

/// Returns the town's streets, buildings and parks as the text of an OpenStreetMap file.
std::string town_streets();

/// Returns the town's units.
std::vector<Crew::Posting> town_postings();

}  // namespace didban::simulation
