#pragma once

#include "files/import/code_assignment.hpp"

namespace didban::files {

/// What became of one row, for a preview.
struct ImportedRow {
    std::size_t number = 0;
    std::string code;
    std::string name;
    /// This is empty for a unit.
    Geometry geometry;
    /// One of created, updated, unchanged and retired.
    std::string outcome;
};

struct ImportCounts {
    std::size_t created = 0;
    std::size_t updated = 0;
    std::size_t unchanged = 0;
    /// Counts the rows that have no code and match a retired asset. The asset stays retired.
    std::size_t retired = 0;
    /// Codes of stations that units name, but that are not registered.
    std::vector<std::string> unknown_stations;
    /// The codes of the hydrants whose tags contradict their code or state, by the kind of conflict.
    std::map<std::string, std::vector<std::string>> conflicts;
    /// The first rows that were stored, as many as the caller asked for.
    std::vector<ImportedRow> rows;
};

/// Stores the rows by their codes. Rows that cannot be stored are added to `read.bad`, which is then sorted
/// by row number. The caller decides whether to commit.
ImportCounts import_assets(registry::AssetLayer layer, AssetRows& read, const CodePlan& plan,
                           registry::AssetStore& assets, const Standards& standards,
                           const registry::Stamp& stamp, const Progress& progress,
                           std::size_t most_listed_rows);

}  // namespace didban::files
