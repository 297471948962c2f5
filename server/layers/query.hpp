#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codes/standards.hpp"
#include "store/history/history_reader.hpp"

namespace didban::layers {

struct LayerQuery {
    store::Selection selection;
    /// Show suspect fixes too.
    bool all_qualities = false;
    /// Of incidents: open, closed or all.
    std::string state = "all";
    std::optional<std::uint64_t> limit;
    /// Give each feature its id, and begin at the one with this id, or where it would be. Empty is the first.
    std::optional<std::string> start;
};

using Parameters = std::vector<std::pair<std::string, std::string>>;

/// Reads code, bbox, datetime, from, to, quality, state and limit, from a URL or the command line. Throws
/// InputError, also for any other name, since a misspelt filter would quietly give everything.
LayerQuery parse_layer_query(const Parameters& parameters, const Standards& standards);

/// The least and then the greatest coordinates of a `bbox`, without any heights. Throws InputError.
std::array<double, 4> parse_box_edges(std::string_view text);

/// The id of a position, and of the track that begins with it. It holds the fix's place in the order of the
/// layer, so that a page can begin there whatever has arrived since.
std::string fix_id(fleet::UnitId unit, const fleet::Fix& fix);

/// The query's selection, from the fix that its start names. Throws InputError.
store::Selection selection_from_start(const LayerQuery& query);

}  // namespace didban::layers
