#pragma once

#include <string>
#include <vector>

#include "layers/layer.hpp"

namespace didban::layers {

/// Compares the query's partial codes with what the store holds. Call it inside Store::read().
///
/// - A device, a hospital or a zone whose own name looks like a partial code is selected alone.
/// - A unit whose code names no command, such as the staff vehicle 1031, is selected through its station.
///
/// Returns a warning for each partial code that is wrong or that matches nothing.
std::vector<std::string> resolve_partial_codes(const Layer& layer, const LayerContext& context,
                                               LayerQuery& query);

}  // namespace didban::layers
