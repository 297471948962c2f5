#pragma once

#include <vector>

#include "app/command.hpp"
#include "layers/query.hpp"

namespace didban {

/// The query that --code, --bbox, --from, --to and --quality make.
LayerQuery query_from(const Arguments& arguments, const Standards& standards);

/// --code, --from and --to.
std::vector<Option> selection_options();

}  // namespace didban
