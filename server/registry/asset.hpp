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

/// Returns the layer's name, its geometry, and the fields that an operator keeps beside the code.
const LayerSchema& asset_schema(AssetLayer layer);

std::optional<AssetLayer> find_asset_layer(std::string_view name);

struct Asset {
    AssetLayer layer = AssetLayer::stations;
    /// The code in its canonical spelling. Hospitals and zones have no national code, so theirs is the
    /// operator's own.
    std::string code;
    /// This is empty for a unit, whose place comes from its tracker.
    Geometry geometry;
    /// The fields of asset_schema() that have a value.
    Properties fields;
    /// The other columns of the operator's file. No value is a Time or null.
    Properties extra;
    /// Identifies the imported row that was given this code, so that a second import of the file gives it the
    /// same code.
    std::string origin;
    bool retired = false;
};

/// Returns the bounding box of a point or an area. The box is empty for any other geometry.
Box bounds_of(const Geometry& geometry);

/// Returns the point itself, or the first corner of an area.
std::optional<Position> anchor_of(const Geometry& geometry);

}  // namespace didban::registry
