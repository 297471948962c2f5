#pragma once

#include "http/message.hpp"

namespace didban::http {

/// Returns the name and password of HTTP Basic authentication, if the request has them.
std::optional<std::pair<std::string, std::string>> basic_credentials(const Request& request);

/// These two return empty text if the request has no such token or cookie.
std::string_view bearer_token(const Request& request);
std::string_view cookie(const Request& request, std::string_view name);

/// Returns true if a page from another site made the request through the user's browser.
bool is_from_foreign_page(const Request& request);

}  // namespace didban::http
