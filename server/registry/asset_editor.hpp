#pragma once

#include <optional>
#include <string_view>

#include "registry/lookup.hpp"

// This file changes one asset at a time, for the command line and the HTTP API. Use it inside a transaction.
namespace didban::registry {

/// A change to an asset. Fields that it does not mention stay as they are, and a null or blank value removes
/// the field.
struct AssetEdit {
    /// The layer's fields, `code`, `lat` and `lon`, and `extra.NAME` for a column of the operator's own.
    Properties values;
    std::optional<Geometry> geometry;
};

class AssetEditor {
public:
    AssetEditor(AssetStore& assets, const Standards& standards, Stamp stamp)
        : assets_(assets), standards_(standards), stamp_(std::move(stamp)) {}

    /// Throws Conflict if the code is taken, even by a retired asset.
    Asset create(AssetLayer layer, const AssetEdit& edit);

    Asset edit(Asset asset, const AssetEdit& edit);

    /// Retires the asset. A unit's bindings are ended, so that its trackers stay visible as unassigned
    /// devices. Throws Conflict for a station that still has units.
    Asset retire(Asset asset);

    Asset restore(Asset asset);

private:
    void apply(const AssetEdit& edit, Asset& asset) const;
    void check_station(const Asset& unit) const;

    AssetStore& assets_;
    const Standards& standards_;
    Stamp stamp_;
};

/// Throws Conflict if the asset is retired.
void check_not_retired(const Asset& asset);

}  // namespace didban::registry
