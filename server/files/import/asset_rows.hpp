#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "codes/standards.hpp"
#include "files/import/table.hpp"
#include "registry/asset.hpp"

namespace didban::files {

/// A row of a file that has passed the checks. A null among the asset's fields or extras is a blank cell,
/// which clears the value.
struct AssetRow {
    std::size_t number = 0;
    /// Its code is empty if the row has none.
    registry::Asset asset;
    std::string class_digits;
    std::vector<std::string> devices;
};

struct AssetRows {
    std::vector<AssetRow> rows;
    std::vector<BadRow> bad;
    bool has_code_column = false;
    /// The name of the file, which each asset remembers.
    std::string file;
    /// The extra columns that hold the file's own identifiers, such as GlobalID.
    std::vector<std::string> identifier_columns;
    /// Warnings about how the rows were matched and stored.
    std::vector<std::string> notes;
};

/// Returns the code of the registered station that has this name.
using StationFinder = std::function<std::optional<std::string>(const std::string& name)>;

/// Checks the table's records and moves them into the result. `derived` names the fields that Didban's own
/// exports add, which are not kept. Throws InputError for a fault of the whole file.
AssetRows read_asset_rows(registry::AssetLayer layer, Table& table, const ColumnMap& map,
                          const std::vector<std::string>& derived, const Standards& standards,
                          const Progress& progress, const StationFinder& find_station = {});

}  // namespace didban::files
