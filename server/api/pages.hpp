#pragma once

#include <string>
#include <string_view>

#include "access/account.hpp"
#include "http/message.hpp"

// These functions lead a browser between the pages, and give it its cookies.
namespace didban::api {

/// Returns true for the address of a page that plugins/webmap/build.js lists, such as /map or /crew.
bool is_page(std::string_view path);

/// Returns the page at which an account with this role works.
std::string home_page(access::Role role);

/// Returns the address of the sign-in page, which leads back to the page that was asked for.
std::string sign_in_address(const http::Request& request);

/// Returns the page that follows a sign-in. It is always one of the server's own, and the map keeps its
/// incident and its settings. That page sends a user who may not use it to their own page.
std::string page_after_sign_in(const http::Request& request);

/// Returns a Set-Cookie header for a secret that scripts cannot read.
http::NamedTexts::value_type cookie_header(const http::Request& request, std::string_view name,
                                           std::string_view secret, Duration lasts);

}  // namespace didban::api
