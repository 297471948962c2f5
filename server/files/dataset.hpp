#pragma once

#include <ogrsf_frmts.h>

#include <filesystem>
#include <functional>
#include <vector>

#include "files/gdal.hpp"

// Only for this folder's .cpp files.
namespace didban::files {

/// Opens with these drivers alone, so that no file can lead GDAL to another file or to the network. Throws
/// InputError.
GDALDatasetUniquePtr open_dataset(const std::string& name, std::vector<const char*> drivers,
                                  std::vector<const char*> options = {});

/// Makes a copy of the bytes a file that GDAL can open, and returns its name, which starts with /vsimem/.
const char* hold_in_memory(const char* name, std::string_view bytes);

/// Gives each node, way and area of an OpenStreetMap extract that has one of the tags. A tag is a field of
/// the same name with '_' for ':', as are osm_id and, for areas, osm_way_id.
void read_osm(const std::filesystem::path& path, std::string_view tags,
              const std::function<void(OGRFeature&)>& take);

/// Empty if the feature has no such field or value.
std::string_view field_text(const OGRFeature& feature, const char* name);

}  // namespace didban::files
