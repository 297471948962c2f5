#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/readers/table_file.hpp"

// These are the readers that read_table() chooses from. Each throws InputError for a fault of the whole file.
namespace didban::files {

class Locator;

/// The limit on a file that is held in memory, and on what a workbook or a KMZ file unpacks to.
constexpr std::uint64_t most_text_bytes = std::uint64_t{512} << 20;
/// The limit on a file that GDAL reads piece by piece, and on what its archive unpacks to.
constexpr std::uint64_t most_dataset_bytes = std::uint64_t{2} << 30;
constexpr std::size_t most_columns = 1000;
constexpr std::size_t most_cells = 50'000'000;

Table read_delimited(const std::string& bytes, const ReadOptions& options);

/// Reads XLSX, ODS or XLS, or a web page that was saved under such a name.
Table read_workbook(const std::filesystem::path& path, const ReadOptions& options);

/// Reads GeoJSON, Esri JSON, or an array of objects or of rows.
Table read_json(const std::string& bytes, const ReadOptions& options, Locator& locator);

/// These two take a path as GDAL names it, which may be inside an archive.
Table read_shapefile(const std::string& path, const ReadOptions& options, Locator& locator);
Table read_geodatabase(const std::string& path, const ReadOptions& options, Locator& locator);

/// Reads a shapefile or a File Geodatabase from a zip archive.
Table read_zipped_dataset(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);
Table read_geopackage(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);
Table read_kml(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);
Table read_gpx(const std::string& bytes, const ReadOptions& options, Locator& locator);
Table read_dxf(const std::string& bytes, const ReadOptions& options, Locator& locator);
Table read_osm_assets(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);

/// Returns the text without the white space and direction marks around it, or null if nothing is left.
Value text_cell(std::string_view text);

/// Appends the record. Throws InputError if the table would have too many rows or cells.
void add_record(Table& table, Record record, const ReadOptions& options);

/// Returns the index of the column with this heading, which is added if it is new. Call fill_records() when
/// all are added. Throws InputError if there would be too many.
std::size_t find_or_add_column(Table& table, std::string_view heading);

/// Gives each record a cell for every column.
void fill_records(Table& table);

/// Returns true if this is the name of the layer that is being imported, in English or Persian.
bool names_target(std::string_view name, const ReadOptions& options);

/// Returns the index of the sheet or layer that --layer gives, or of the only one, or of the one that is
/// named like the layer that is being imported.
std::size_t choose_layer(const std::vector<std::string>& names, const ReadOptions& options);

}  // namespace didban::files
