#pragma once

#include <functional>
#include <vector>

#include "layers/layer.hpp"
#include "registry/inspections/inspection.hpp"

// The routes and the reports select hydrants and their inspections with these. Call them inside
// Store::read().
namespace didban::layers {

/// Passes on the hydrants that have the selection's codes and lie in its box, except retired ones.
void for_each_hydrant(const LayerContext& context, const store::Selection& selection,
                      const std::function<void(const registry::Asset&)>& take);

/// Returns the selected hydrants that are overdue. Those that were never inspected come first, and then those
/// that have waited longest.
std::vector<registry::Asset> overdue_hydrants(const LayerContext& context, const store::Selection& selection,
                                              Duration inspection_interval);

/// Passes on the selected inspections, the newest first, until `take` returns false.
void for_each_inspection(const LayerContext& context, const store::Selection& selection,
                         const std::function<bool(const registry::Inspection&)>& take);

}  // namespace didban::layers
