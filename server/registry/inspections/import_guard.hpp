#pragma once

#include <optional>
#include <set>
#include <string>

#include "registry/asset_store.hpp"

namespace didban::registry {

/// Stops an import from undoing inspections. A row may change what an inspection found only if the row's own
/// `inspected` is as new as that inspection. Use one guard for one import, inside its transaction.
class InspectionGuard {
public:
    InspectionGuard(AssetStore& assets, Time now) : assets_(assets), now_(now) {}

    /// `hydrant` has the row's values, and is not saved yet. This puts the stored values back where the row
    /// may not change them. Returns true if the row gave another state, flow or pressure.
    bool keep_inspected_values(Asset& hydrant, const Value& inspected_in_row);

private:
    AssetStore& assets_;
    Time now_;
    /// These are read once, so that a hydrant with no inspection costs no query.
    std::optional<std::set<std::string>> inspected_codes_;
};

}  // namespace didban::registry
