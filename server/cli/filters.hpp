#pragma once

#include <vector>

#include "cli/command.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::cli {

/// Returns the query that --code, --bbox, --filter and the other options of a layer make.
layers::LayerQuery query_from(const Arguments& arguments, const Standards& standards);

/// Works like query_from(), and also warns of each partial code that matches nothing in the layer.
layers::LayerQuery layer_query_from(const Arguments& arguments, const services::Workspace& workspace,
                                    const layers::Layer& layer);

/// Returns the options --code, --from and --to.
std::vector<Option> selection_options();

}  // namespace didban::cli
