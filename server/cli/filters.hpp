#pragma once

#include <vector>

#include "cli/command.hpp"
#include "layers/query.hpp"

namespace didban::cli {

/// Returns the query that --code, --bbox, --filter and the other options of a layer make.
layers::LayerQuery query_from(const Arguments& arguments, const Standards& standards);

/// Returns the options --code, --from and --to.
std::vector<Option> selection_options();

}  // namespace didban::cli
