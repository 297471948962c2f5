#pragma once

#include "registry/asset_store.hpp"
#include "util/json_writer.hpp"

// How the command line and the HTTP API show what the registry keeps.
namespace didban::registry {

/// layer, code, retired, every field of the layer, and a point's lat and lon.
Properties properties_of(const Asset& asset);

/// Empty for a hospital or a zone, even if its own code looks like a national one.
std::optional<Code> national_code(const Asset& asset, const Standards& standards);

/// properties_of(), then a zone's `geometry`, the `extra` columns, and what the code says, as `decoded`.
void write_asset(JsonWriter& json, const Asset& asset, const Standards& standards);

std::string asset_json(const Asset& asset, const Standards& standards);

Properties properties_of(const AssetChange& change);

/// An open end is null.
Properties properties_of(const Binding& binding);

}  // namespace didban::registry
