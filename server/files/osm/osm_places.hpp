#pragma once

#include <filesystem>
#include <vector>

#include "places/place.hpp"

namespace didban::files {

/// Reads the streets, squares, named junctions, neighbourhoods, towns, landmarks and house numbers of an
/// OpenStreetMap extract. Throws InputError.
std::vector<places::Place> read_osm_places(const std::filesystem::path& path);

}  // namespace didban::files
