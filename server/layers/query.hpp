#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codes/standards.hpp"
#include "store/archive.hpp"

namespace didban {

struct LayerQuery {
    Selection selection;
    /// Show suspect fixes too.
    bool all_qualities = false;
    std::optional<std::uint64_t> limit;
};

using Parameters = std::vector<std::pair<std::string, std::string>>;

/// Reads code, bbox, datetime, from, to, quality and limit, from a URL or the command line. Throws
/// InputError, also for any other name, since a misspelt filter would quietly give everything.
LayerQuery parse_layer_query(const Parameters& parameters, const Standards& standards);

}  // namespace didban
