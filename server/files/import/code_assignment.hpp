#pragma once

#include <optional>
#include <string>

#include "files/import/asset_rows.hpp"
#include "registry/asset_store.hpp"

namespace didban::files {

struct CodePlan {
    /// A municipality such as کش-001, or for EMS bases a zone such as M-6.
    std::optional<std::string> prefix;
    /// For vehicles and hydrants whose row has no class of its own.
    std::optional<std::string> class_digits;
};

/// Gives each row with no code the code that it had in an earlier import, or else the next free one. A row
/// that can get none moves to the bad ones. Throws InputError if the plan does not suit the layer.
void assign_codes(registry::AssetLayer layer, AssetRows& read, const CodePlan& plan,
                  registry::AssetStore& assets, const Standards& standards);

}  // namespace didban::files
