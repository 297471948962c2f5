#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/readers/table_file.hpp"

// These are the readers that read_table() chooses from. Each throws InputError for a fault of the whole file.
namespace didban::files {

class Locator;

Table read_delimited(const std::string& bytes, const ReadOptions& options);
Table read_workbook(const std::filesystem::path& path, const ReadOptions& options);

/// Reads a Shapefile, GeoPackage, GeoJSON, KML or GPX file.
Table read_features(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);
Table read_osm_assets(const std::filesystem::path& path, const ReadOptions& options, Locator& locator);

/// Builds a table from rows of text. It finds the header row even if there are titles above it.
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
    /// The first rows are kept here until the header is chosen.
    std::vector<std::pair<std::size_t, std::vector<std::string>>> held_;
};

/// Returns how many of the cells are usual headings.
std::size_t count_known_headings(const std::vector<std::string>& cells, const ColumnMap& map);

/// Returns the text without the white space and direction marks around it, or null if nothing is left.
Value text_cell(std::string_view text);

/// Appends the record. Throws InputError if the table would have too many rows.
void add_record(Table& table, Record record, const ReadOptions& options);

}  // namespace didban::files
