#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "geo/feature.hpp"

namespace didban::files {

/// Hears of whatever a format could not hold as it was.
using Warn = std::function<void(const std::string&)>;

void warn_on_stderr(const std::string& message);

/// Writes a layer in the format that the file's ending names, in `crs` or else WGS 84. Only finish() replaces
/// an older file. Throws InputError for what the format cannot do, and SystemError if writing fails.
std::unique_ptr<FeatureSink> open_export(const std::filesystem::path& path, std::string_view crs = {},
                                         Warn warn = warn_on_stderr);

/// Whether the file is to hold GeoJSON in WGS 84, which needs no GDAL. Throws like open_export().
bool is_plain_geojson(const std::filesystem::path& path, std::string_view crs);

}  // namespace didban::files
