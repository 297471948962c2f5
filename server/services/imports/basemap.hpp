#pragma once

#include <filesystem>
#include <functional>

#include "routing/road_map.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

std::filesystem::path basemap_file(const Workspace& workspace);

/// Imports MBTiles or an OpenStreetMap extract as the basemap, replacing any earlier one. Returns the number
/// of tiles. `credit` is shown with the map of an extract.
std::size_t import_basemap(const Workspace& workspace, const std::filesystem::path& source, bool dry_run,
                           std::string_view credit = "© OpenStreetMap contributors");

/// Imports the roads of an OpenStreetMap extract, replacing any earlier ones. Returns named counts for a
/// summary. `on_read`, if it is set, sees the roads before they are stored.
std::vector<std::pair<std::string, std::size_t>> import_roads(
    const Workspace& workspace, const std::filesystem::path& source, bool dry_run,
    const std::function<void(const routing::RoadMap&)>& on_read = {});

bool has_roads(const Workspace& workspace);

}  // namespace didban::services
