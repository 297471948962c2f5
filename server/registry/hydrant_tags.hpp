#pragma once

#include "codes/code.hpp"
#include "registry/asset.hpp"

// A hydrant from OpenStreetMap keeps its tags as extra columns. These functions say what the tags mean.

namespace didban::registry {

/// Returns true if the tags say that the hydrant is no longer in use.
bool is_tagged_disused(const Asset& hydrant);

/// Returns a warning for each tag that contradicts the hydrant's code or its state.
std::vector<Bilingual> hydrant_conflicts(const Asset& hydrant, const Standards& standards);

}  // namespace didban::registry
