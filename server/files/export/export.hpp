#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "geo/feature.hpp"

namespace didban::files {

/// Receives a warning for each thing that the format could not store unchanged.
using Warn = std::function<void(const std::string&)>;

void warn_on_stderr(const std::string& message);

/// Writes a layer in the format that the file's ending names, in `crs` or else WGS 84. Only finish() replaces
/// an older file. Throws InputError for what the format cannot do, and SystemError if writing fails.
std::unique_ptr<FeatureSink> open_export(const std::filesystem::path& path, std::string_view crs = {},
                                         Warn warn = warn_on_stderr);

/// Works like open_export(). If `is_persian` is true, an XLSX sheet reads from right to left.
std::unique_ptr<FeatureSink> open_table_export(const std::filesystem::path& path, bool is_persian);

/// Returns true if the file will be GeoJSON in WGS 84, which is written without GDAL. Throws as open_export()
/// does.
bool is_plain_geojson(const std::filesystem::path& path, std::string_view crs);

}  // namespace didban::files
