#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geo/feature.hpp"

namespace didban::files {

constexpr std::size_t most_table_rows = 2'000'000;

/// The fault of a row at 0, 0. A tracker sends that place when it has no fix.
inline constexpr std::string_view zero_place_fault = "its place is 0, 0, which stands for none";

struct Record {
    /// The number that the user sees: a file's line, a sheet's row, or a feature's place in its layer.
    std::size_t number = 0;
    /// There is one cell for each column. Blank cells are null, and text is trimmed.
    std::vector<Value> cells;
    /// The place in WGS 84, which is set by the Locator.
    Geometry geometry;
    /// Why the row cannot be used, if its reader knows already.
    std::string fault;
    /// True if its only value is in a cell that is merged across most of the table.
    bool is_title = false;
};

/// What one column of a file became.
struct ColumnUse {
    /// The heading as the file has it.
    std::string heading;
    /// The field, such as flow_lpm or lat. It is empty for a column that is no field.
    std::string field;
    /// The unit of measure or the coordinate system in which its numbers were read, such as l/s, if any.
    std::string unit;
    /// True if it is stored as an extra column. A column that is neither a field nor extra is not used.
    bool is_extra = false;
};

/// All the rows of a file of any format.
struct Table {
    std::vector<std::string> columns;
    std::vector<Record> records;
    /// The word that messages put before a record's number, such as "row" or "line".
    std::string unit = "row";
    /// The columns that gave the geometry.
    std::vector<std::size_t> spent_columns;
    /// Whether the rows have, or should have, a geometry.
    bool is_located = false;
    /// Sentences that tell the user how the file was understood.
    std::vector<std::string> notes;
    /// The name of the file, without its folder.
    std::string file;
    /// False if the file starts with data. Its columns are then named column_1, column_2 and so on.
    bool has_header = true;
    /// The name of the coordinate system in which the places were read.
    std::string crs;
    /// The sheets, layers or folders that the file has, and the one that was read, if it was only one.
    std::vector<std::string> layers;
    std::string layer;
    /// What each column became. It is filled as the columns are chosen.
    std::vector<ColumnUse> uses;

    /// Returns the entry of `uses` for a column.
    ColumnUse& use(std::size_t column);

    /// Adds a note unless it is there already.
    void note(const std::string& text);
};

struct BadRow {
    std::size_t number = 0;
    std::string reason;
};

/// Receives the name of the current stage and the number of rows that are done.
using Progress = std::function<void(std::string_view, std::size_t)>;

/// The user's own choice of column for some fields. An empty column means that no column is that field.
using ColumnMap = std::map<std::string, std::string, std::less<>>;

/// Reads FIELD=COLUMN texts. Throws InputError.
ColumnMap parse_column_map(const std::vector<std::string>& pairs);

/// Returns true if the heading is one of the usual names in data/columns.csv, or is named in the map.
bool is_known_heading(std::string_view heading, const ColumnMap& map);

/// Returns the index of the column that the map names by its number, as in lat=4 or lat=column_4.
std::optional<std::size_t> numbered_column(std::string_view name);

/// Finds the column for each field, by the map or else by the usual names. No column is given out twice.
class ColumnFinder {
public:
    ColumnFinder(const Table& table, const ColumnMap& map);

    /// Returns the field's column and marks it as taken. Throws InputError if the map names a column that is
    /// not there, or two columns fit equally well.
    std::optional<std::size_t> take(std::string_view field);

    /// Takes one more column for a field that several may hold. Returns nothing when all are taken.
    std::optional<std::size_t> take_next(std::string_view field);

    bool is_taken(std::size_t column) const { return taken_[column]; }
    void drop(std::size_t column) { taken_[column] = true; }

    /// Writes into `table.uses` which field each taken column became. Throws InputError if a heading has a
    /// unit of measure that is not known.
    void record_uses(Table& table) const;

    /// Returns a list of the headings for use in a message.
    std::string headings() const;

private:
    const Table& table_;
    const ColumnMap& map_;
    std::vector<bool> taken_;
    std::map<std::size_t, std::string> fields_;
};

}  // namespace didban::files
