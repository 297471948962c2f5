#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "files/export/export.hpp"

namespace didban::files {

enum class Container { geopackage, shapefile, geojson, kml, gpx, csv, xlsx, ods };

struct ExportFormat {
    Container container;
    /// The format's name in messages.
    const char* name;
    const char* driver;
    /// The ending of the file that the driver writes.
    const char* ending;
    std::vector<const char*> file_options;
    std::vector<const char*> layer_options;
    /// The endings of indexes and journals that other programs leave beside such a file. They would not match
    /// a new file.
    std::vector<const char*> stale_endings;
    bool zipped = false;

    bool is_table() const { return container >= Container::csv; }
    bool is_spreadsheet() const { return container >= Container::xlsx; }
    bool is_wgs84_only() const { return container == Container::kml || container == Container::gpx; }
};

/// Returns the format that the file's ending names. If it is unknown, throws InputError that lists the
/// endings.
ExportFormat export_format_of(const std::filesystem::path& path);

/// Excel counts the header among its 1,048,576 rows.
inline constexpr std::uint64_t most_sheet_rows = 1'048'575;
inline constexpr std::size_t most_cell_letters = 32'767;

/// Gives columns names that the format can hold, and that differ in more than letter case.
class ColumnNamer {
public:
    explicit ColumnNamer(Container container) : container_(container) {}

    std::string take(std::string_view wanted);

private:
    Container container_;
    std::vector<std::string> taken_;
};

/// Counts the values that a format could not store unchanged, so that each kind of loss is reported once.
class Losses {
public:
    void add(const std::string& what) { ++counts_[what]; }
    void tell(const Warn& warn) const;

private:
    std::map<std::string, std::uint64_t> counts_;
};

/// Returns the text cut to the format's limits, and changed so that no program reads it as a formula or as
/// markup.
std::string fit_text(std::string text, Container container, std::string_view column, Losses& losses);

}  // namespace didban::files
