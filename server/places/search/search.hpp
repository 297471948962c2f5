#pragma once

#include "places/index/index.hpp"
#include "places/result.hpp"

namespace didban::places {

/// Finds an address or a name, best first. Places near `view` are preferred.
std::vector<Result> search_address(const Indexes& indexes, std::string_view text,
                                   std::optional<Position> view, std::size_t limit);

}  // namespace didban::places
