#pragma once

#include <string>
#include <string_view>

#include "http/message.hpp"

namespace didban::http {

/// Gives a response to GET an ETag made from its body, or turns it into 304 if the client holds that body.
void apply_etag(const Request& request, Response& response);

/// Compresses a textual body or stream for a client that accepts gzip. Leaves event streams alone.
void apply_gzip(const Request& request, Response& response);

/// For a path segment or a query value.
std::string percent_encode(std::string_view text);

}  // namespace didban::http
