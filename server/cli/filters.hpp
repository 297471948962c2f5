#pragma once

#include <vector>

#include "cli/command.hpp"
#include "layers/query.hpp"

namespace didban::cli {

/// The query that --code, --bbox, --from, --to and --quality make.
layers::LayerQuery query_from(const Arguments& arguments, const Standards& standards);

/// --code, --from and --to.
std::vector<Option> selection_options();

}  // namespace didban::cli
