#pragma once

#include "registry/asset_store.hpp"
#include "util/json_writer.hpp"

// These functions turn the registry's records into what the command line and the HTTP API show.
namespace didban::registry {

/// Returns `layer`, `code`, `retired`, every field of the layer, and for a point `lat` and `lon`.
Properties properties_of(const Asset& asset);

/// Returns the asset's parsed code. Returns nothing for a hospital or a zone, even if its code looks like a
/// national one.
std::optional<Code> national_code(const Asset& asset, const Standards& standards);

/// Writes properties_of(), then a zone's `geometry`, the `extra` columns, and the meaning of the code as
/// `decoded`.
void write_asset(JsonWriter& json, const Asset& asset, const Standards& standards);

std::string asset_json(const Asset& asset, const Standards& standards);

Properties properties_of(const AssetChange& change);

/// Returns the binding's fields. If the period has no start or no end, that field is null.
Properties properties_of(const Binding& binding);

}  // namespace didban::registry
