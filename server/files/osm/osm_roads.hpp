#pragma once

#include <filesystem>

#include "routing/road_map.hpp"

namespace didban::files {

struct ImportedRoads {
    routing::RoadMap map;
    std::size_t restrictions = 0;
    /// The restrictions that were ignored, because their members are missing from the extract or do not join.
    std::size_t broken_restrictions = 0;
    /// The limits of height, width and weight that were ignored, because their values cannot be read.
    std::size_t unread_limits = 0;
};

/// Reads the roads that a fire engine may drive, from an OpenStreetMap extract. Throws InputError.
ImportedRoads read_osm_roads(const std::filesystem::path& path);

}  // namespace didban::files
