#pragma once

#include <string>
#include <string_view>

#include "http/message.hpp"

namespace didban::http {

inline constexpr const char* strictest_security_policy = "default-src 'none'; frame-ancestors 'none'";

/// Returns the request's Content-Type in lower case, without its parameters.
std::string media_type(const Request& request);

/// Adds an ETag, made from the body, to the response to a GET. If the client has that body already, the
/// response becomes 304.
void apply_etag(const Request& request, Response& response);

/// Compresses a textual body or stream for a client that accepts gzip. Leaves event streams alone.
void apply_gzip(const Request& request, Response& response);

/// Returns the text with %XX escapes, for use as a path segment or a query value.
std::string percent_encode(std::string_view text);

}  // namespace didban::http
