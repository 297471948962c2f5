#pragma once

#include "files/import/code_assignment.hpp"

namespace didban::files {

struct ImportCounts {
    std::size_t created = 0;
    std::size_t updated = 0;
    std::size_t unchanged = 0;
    /// Rows with no code of their own whose asset is retired, and stays so.
    std::size_t retired = 0;
    /// Codes of stations that units name, but that are not registered.
    std::vector<std::string> unknown_stations;
};

/// Stores the rows by their codes. Those that cannot be stored join `read.bad`, which ends in order; the
/// caller decides whether to keep the transaction.
ImportCounts import_assets(registry::AssetLayer layer, AssetRows& read, const CodePlan& plan,
                           registry::AssetStore& assets, const Standards& standards,
                           const registry::Stamp& stamp, const Progress& progress);

}  // namespace didban::files
