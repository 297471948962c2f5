#pragma once

#include <string>
#include <vector>

#include "http/message.hpp"
#include "registry/asset.hpp"

// An asset's ETag lets an editor say, with If-Match, which version of the asset it has seen.
namespace didban::api {

/// Sets the ETag of a response whose body is complete. Its first part is the asset's version. Its second part
/// follows the body, because a unit's feature also changes when the unit moves.
void tag_with_version(http::Response& response, const registry::Asset& asset);

/// Returns the versions that If-Match names. It returns none if any version will do.
std::vector<std::string> expected_versions(const http::Request& request);

}  // namespace didban::api
