#include "api/pages.hpp"

#include "api/served_layer.hpp"
#include "util/text.hpp"

// is_page() is defined in routes/map.cpp, which holds the list of the pages' files.
namespace didban::api {
namespace {

/// Returns the part of the map's query that is kept through a sign-in: the incident of a shared link, and the
/// settings of a wall screen. Only numbers and plain words pass, because the result goes into a header.
std::string map_query(const http::Request& request) {
    std::string query;
    if (const auto number = whole_number(request.parameter("incident").value_or(""))) {
        query = fmt::format("&incident={}", *number);
    }
    for (const char* name : {"lang", "theme", "type", "list"}) {
        const std::string value = request.parameter(name).value_or("");
        if (!value.empty() && value.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos) {
            query += fmt::format("&{}={}", name, value);
        }
    }
    return query.empty() ? "" : "?" + query.substr(1);
}

}  // namespace

std::string home_page(access::Role role) {
    return role == access::Role::inspector ? "/inspect" : "/map";
}

std::string sign_in_address(const http::Request& request) {
    if (request.path == "/map" || !is_page(request.path)) {
        return "/signin" + map_query(request);
    }
    return fmt::format("/signin?next={}", request.path);
}

std::string page_after_sign_in(const http::Request& request) {
    const std::string next = request.parameter("next").value_or("");
    return is_page(next) ? next : "/map" + map_query(request);
}

http::NamedTexts::value_type cookie_header(const http::Request& request, std::string_view name,
                                           std::string_view secret, Duration lasts) {
    return {"Set-Cookie",
            fmt::format("{}={}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{}", name, secret,
                        lasts.count() / 1000, base_url(request).starts_with("https") ? "; Secure" : "")};
}

}  // namespace didban::api
