#pragma once

#include <optional>
#include <string>

#include "files/import/asset_rows.hpp"
#include "registry/asset_store.hpp"

namespace didban::files {

struct CodePlan {
    /// The start of each new code: a municipality such as کش-001, or for EMS bases a zone such as M-6.
    std::optional<std::string> prefix;
    /// The class of each vehicle or hydrant whose row gives none.
    std::optional<std::string> class_digits;
};

/// Gives a code to each row that has none: the code that it got in an earlier import, or else the next free
/// one. A row that cannot get a code is moved to `read.bad`. Throws InputError if the plan does not suit the
/// layer.
void assign_codes(registry::AssetLayer layer, AssetRows& read, const CodePlan& plan,
                  registry::AssetStore& assets, const Standards& standards);

}  // namespace didban::files
