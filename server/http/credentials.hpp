#pragma once

#include "http/message.hpp"

namespace didban::http {

/// The name and password of HTTP Basic.
std::optional<std::pair<std::string, std::string>> basic_credentials(const Request& request);

/// These are empty when the request has none.
std::string_view bearer_token(const Request& request);
std::string_view cookie(const Request& request, std::string_view name);

/// Whether a page from another site made the request through the user's browser.
bool is_from_foreign_page(const Request& request);

}  // namespace didban::http
