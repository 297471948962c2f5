#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/readers/table_file.hpp"

// The readers behind read_table(). Each throws InputError.
namespace didban::files {

class Locator;

Table read_delimited(const std::string& bytes, const ReadOptions& options);
Table read_workbook(const std::filesystem::path& path, const ReadOptions& options);

/// Shapefile, GeoPackage, GeoJSON, KML and GPX.
Table read_features(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);
Table read_osm_assets(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);

/// Makes a table of rows of text, finding the header under any titles.
class GridReader {
public:
    explicit GridReader(const ReadOptions& options) : options_(options) {}

    void add(std::size_t number, const std::vector<std::string>& cells);
    Table finish();

private:
    void choose_header();
    void add_record(std::size_t number, const std::vector<std::string>& cells);

    const ReadOptions& options_;
    Table table_;
    std::vector<std::string> header_;
    /// The first rows, until the header is chosen.
    std::vector<std::pair<std::size_t, std::vector<std::string>>> held_;
};

/// How many of the cells are usual headings.
std::size_t count_known_headings(const std::vector<std::string>& cells, const ColumnMap& map);

/// Text without the white space and direction marks around it; null if nothing is left.
Value text_cell(std::string_view text);

/// Throws InputError past the limit of rows.
void add_record(Table& table, Record record, const ReadOptions& options);

}  // namespace didban::files
