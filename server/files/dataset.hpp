#pragma once

#include <ogrsf_frmts.h>

#include <filesystem>
#include <functional>
#include <vector>

#include "files/gdal.hpp"

// Include this file only in the .cpp files of this folder.
namespace didban::files {

/// Opens a dataset with only the given drivers, so that a file cannot make GDAL open another file or the
/// network. Throws InputError.
GDALDatasetUniquePtr open_dataset(const std::string& name, std::vector<const char*> drivers,
                                  std::vector<const char*> options = {});

/// A copy of some bytes as a file in memory that GDAL can open. It is alone in its folder.
class MemoryFile {
public:
    MemoryFile(std::string_view name, std::string_view bytes);
    ~MemoryFile();
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

/// Calls `take` for each node, way and area of an OpenStreetMap extract that has one of the tags. Each tag
/// becomes a field of the same name, with '_' in place of ':'. The id is in the field osm_id, or in
/// osm_way_id for an area.
void read_osm(const std::filesystem::path& path, std::string_view tags,
              const std::function<void(OGRFeature&)>& take);

/// Returns the text of a field. It is empty if the feature has no such field or no value in it.
std::string_view field_text(const OGRFeature& feature, const char* name);

}  // namespace didban::files
