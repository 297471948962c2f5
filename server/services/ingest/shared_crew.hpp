#pragma once

#include "fleet/unit.hpp"
#include "store/store.hpp"

namespace didban::services {

/// Adds an event for each person who has joined the unit's crew since `changed_from`, and is signed on to
/// another unit too. Call it inside a commit.
void warn_of_shared_crew(store::Store& store, const fleet::Unit& unit, Time changed_from);

}  // namespace didban::services
