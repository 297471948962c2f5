#pragma once

#include <filesystem>

namespace didban::files {

/// Makes vector MBTiles of an OpenStreetMap extract, with the layer names and classes of OpenMapTiles, so
/// that one style draws both. Throws InputError.
void make_street_tiles(const std::filesystem::path& extract, const std::filesystem::path& target);

}  // namespace didban::files
