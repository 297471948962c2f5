#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codes/standards.hpp"
#include "layers/filter/expression.hpp"
#include "store/history/history_reader.hpp"

namespace didban::layers {

struct LayerQuery {
    store::Selection selection;
    /// If this is true, suspect fixes are included.
    bool all_qualities = false;
    /// Selects incidents by their state: open, closed or all.
    std::string state = "all";
    /// Coverage draws the median of the times to arrive, or with 90 their 90th percentile.
    int percentile = 50;
    std::optional<std::uint64_t> limit;
    /// If this is set, each feature gets an id, and the result begins at the feature with this id, or where
    /// it would be. Empty text begins at the first feature.
    std::optional<std::string> start;
    /// For positions and tracks: only what this device sent, by its canonical identifier.
    std::optional<std::string> device;
    /// The conditions that a feature must pass. It has no parts if there are none.
    FilterExpression filter;
    /// For tracks: how far the line may be from a fix that is left out of it.
    std::optional<double> tolerance_m;
    /// The texts in the `code` filter that have the form of a partial code, for resolve_partial_codes().
    std::vector<std::string> typed_partial_codes;
};

using Parameters = std::vector<std::pair<std::string, std::string>>;

/// Reads the filters code, bbox, datetime, from, to, quality, state and limit, from a URL or the command
/// line. Throws InputError for a bad value. It also does so for an unknown name, because ignoring a misspelt
/// filter would return everything.
LayerQuery parse_layer_query(const Parameters& parameters, const Standards& standards);

/// Reads the same filters, and also `tolerance` and a CQL2 `filter` with its `filter-lang` and `filter-crs`.
LayerQuery parse_feature_query(const Parameters& parameters, const Standards& standards);

/// Adds a `bbox` as OGC API Features means it. It is in the coordinate system `crs`, it may cross the
/// antimeridian, and it keeps the features that have no geometry. Throws InputError.
void select_ogc_box(std::string_view text, std::string_view crs, LayerQuery& query);

/// Returns the id of a position, and of the track that begins with it. It holds the fix's place in the order
/// of the layer, so that a page can begin there whatever has arrived since.
std::string fix_id(fleet::UnitId unit, const fleet::Fix& fix);

/// Returns the query's selection, beginning at the fix that `start` names. Throws InputError if `start` is
/// not the id of a fix.
store::Selection selection_from_start(const LayerQuery& query);

}  // namespace didban::layers
