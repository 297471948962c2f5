#include "files/dataset.hpp"

#include <cpl_http.h>

#include <atomic>

#include "util/error.hpp"

namespace didban::files {

GDALDatasetUniquePtr open_dataset(const std::string& name, std::vector<const char*> drivers,
                                  std::vector<const char*> options) {
    start_gdal();
    // GeoJSON may give its coordinate system as a URL, so every fetch is made to fail.
    CPLHTTPSetFetchCallback(
        [](const char*, CSLConstList, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*) {
            auto* refused = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
            refused->nStatus = 1;
            return refused;
        },
        nullptr);
    const GdalErrors errors;
    const std::string format = drivers.front();
    drivers.push_back(nullptr);
    options.push_back(nullptr);
    GDALDatasetUniquePtr dataset(
        GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR, drivers.data(), options.data()));
    if (!dataset || errors.failed()) {
        if (errors.failed()) {
            refuse("it cannot be read as {}: {}", format, errors.reason());
        }
        refuse("it cannot be read as {}", format);
    }
    return dataset;
}

MemoryFile::MemoryFile(std::string_view name, std::string_view bytes) {
    static std::atomic<std::uint64_t> count = 0;
    path_ = fmt::format("/vsimem/didban-{}/{}", ++count, name);
    start_gdal();
    VSILFILE* file = VSIFOpenL(path_.c_str(), "wb");
    const bool is_written =
        file != nullptr && VSIFWriteL(bytes.data(), 1, bytes.size(), file) == bytes.size();
    if (file != nullptr) {
        VSIFCloseL(file);
    }
    if (!is_written) {
        VSIUnlink(path_.c_str());
        throw std::bad_alloc();
    }
}

MemoryFile::~MemoryFile() {
    VSIUnlink(path_.c_str());
}

void read_osm(const std::filesystem::path& path, std::string_view tags,
              const std::function<void(OGRFeature&)>& take) {
    // The longest key must come last, because GDAL 3.6 ignores any key that is longer than the last one.
    std::string settings =
        "closed_ways_are_polygons=aeroway,amenity,boundary,building,landuse,leisure,natural,emergency\n"
        "attribute_name_laundering=yes\n";
    for (const char* layer : {"points", "lines", "multipolygons"}) {
        settings += fmt::format("[{}]\nosm_id=yes\nother_tags=no\nattributes={}\n", layer, tags);
    }
    const MemoryFile settings_file("osmconf.ini", settings);
    // Without its own index of nodes, GDAL also reads files whose ids are not in order, as editors save them.
    const std::string option = "CONFIG_FILE=" + settings_file.path();
    const GDALDatasetUniquePtr dataset =
        open_dataset(std::filesystem::absolute(path), {"OSM"}, {option.c_str(), "USE_CUSTOM_INDEXING=NO"});
    const CPLConfigOptionSetter scratch("CPL_TMPDIR", std::filesystem::temp_directory_path().c_str(), true);
    GdalErrors errors;
    while (const OGRFeatureUniquePtr feature{dataset->GetNextFeature(nullptr, nullptr, nullptr, nullptr)}) {
        if (feature->GetGeometryRef() != nullptr) {
            take(*feature);
        }
        // Errors about areas are ignored, because every extract has areas that are cut off at its edge.
        errors.clear();
    }
    if (errors.failed() && errors.reason().find("pars") != std::string::npos) {
        refuse("it is damaged: {}", errors.reason());
    }
}

std::string_view field_text(const OGRFeature& feature, const char* name) {
    const int index = feature.GetFieldIndex(name);
    return index < 0 ? "" : feature.GetFieldAsString(index);
}

}  // namespace didban::files
