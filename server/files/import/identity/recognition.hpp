#pragma once

#include <functional>

#include "files/import/asset_rows.hpp"
#include "registry/asset_store.hpp"

namespace didban::files {

/// Gives each row that has no code the code of the stored asset that it describes, if there is one, and adds
/// to `read.notes` whatever the user should check. `is_candidate` is called once with every stored code, and
/// says whether a row may get it. `usual_class` is the class of a vehicle whose row gives none.
void recognise_rows(registry::AssetLayer layer, AssetRows& read, const std::string& usual_class,
                    registry::AssetStore& assets, const Standards& standards,
                    const std::function<bool(const std::string&)>& is_candidate);

}  // namespace didban::files
