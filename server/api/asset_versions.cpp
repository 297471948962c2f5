#include "api/asset_versions.hpp"

#include "registry/asset_version.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::api {

void tag_with_version(http::Response& response, const registry::Asset& asset) {
    response.headers.emplace_back(
        "ETag", fmt::format("\"{}-{:x}\"", registry::version_of(asset), stable_hash(response.body)));
}

std::vector<std::string> expected_versions(const http::Request& request) {
    const std::string_view header = trim(request.header("If-Match"));
    std::vector<std::string> versions;
    if (header.empty() || header == "*") {
        return versions;
    }
    for (std::string_view tag : split(header, ',')) {
        // A proxy that compresses a reply puts W/ before its tag.
        tag = trim(tag);
        tag.remove_prefix(tag.starts_with("W/") ? 2 : 0);
        tag.remove_prefix(tag.starts_with('"') ? 1 : 0);
        versions.emplace_back(tag.substr(0, tag.find_first_of("-\"")));
    }
    return versions;
}

}  // namespace didban::api
