#pragma once

#include "codes/standards.hpp"
#include "registry/asset_store.hpp"
#include "registry/inspections/inspection.hpp"

namespace didban::registry {

struct RecordedInspection {
    Inspection inspection;
    /// The hydrant as it is afterwards.
    Asset hydrant;
    /// False if this inspection had been stored before.
    bool is_new = true;
};

/// Checks and stores an inspection, and gives the hydrant each finding about which nothing newer is known.
/// docs/integrator/registry.md lists the members of `request`. Call it inside a transaction. Throws NotFound
/// for an unknown hydrant, and Conflict if another inspection has the id.
RecordedInspection record_inspection(const Properties& request, AssetStore& assets,
                                     const Standards& standards, const Stamp& stamp);

}  // namespace didban::registry
