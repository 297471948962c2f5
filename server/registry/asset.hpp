#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geo/feature.hpp"

namespace didban::registry {

enum class AssetLayer { stations, hydrants, hospitals, units, zones };

inline constexpr std::array asset_layers{AssetLayer::stations, AssetLayer::hydrants, AssetLayer::hospitals,
                                         AssetLayer::units, AssetLayer::zones};

/// The layer's name, its geometry, and the fields that an operator keeps beside the code.
const LayerSchema& asset_schema(AssetLayer layer);

std::optional<AssetLayer> find_asset_layer(std::string_view name);

struct Asset {
    AssetLayer layer = AssetLayer::stations;
    /// Canonical. Hospitals and zones have no national code, so theirs is the operator's own.
    std::string code;
    /// Empty for a unit, whose place comes from its tracker.
    Geometry geometry;
    /// The fields of asset_schema() that have a value.
    Properties fields;
    /// The other columns of the operator's file. No value is a Time or null.
    Properties extra;
    /// Recognises the row that was given this code when the same file is imported again.
    std::string origin;
    bool retired = false;
};

/// Of a point or an area; empty for anything else.
Box bounds_of(const Geometry& geometry);

/// A point itself, or the first corner of an area.
std::optional<Position> anchor_of(const Geometry& geometry);

}  // namespace didban::registry
