#include "api/pages.hpp"

#include "api/served_layer.hpp"
#include "util/text.hpp"

// is_page() is defined in routes/map.cpp, which holds the list of the pages' files.
namespace didban::api {
namespace {

/// Returns the query of a shared link to an incident, or nothing if the request names no incident.
std::string incident_query(const http::Request& request) {
    const std::optional<std::int64_t> number = whole_number(request.parameter("incident").value_or(""));
    return number ? fmt::format("?incident={}", *number) : "";
}

}  // namespace

std::string home_page(access::Role role) {
    return role == access::Role::inspector ? "/inspect" : "/map";
}

std::string sign_in_address(const http::Request& request) {
    if (request.path == "/map" || !is_page(request.path)) {
        return "/signin" + incident_query(request);
    }
    return fmt::format("/signin?next={}", request.path);
}

std::string page_after_sign_in(const http::Request& request) {
    const std::string next = request.parameter("next").value_or("");
    return is_page(next) ? next : "/map" + incident_query(request);
}

http::NamedTexts::value_type cookie_header(const http::Request& request, std::string_view name,
                                           std::string_view secret, Duration lasts) {
    return {"Set-Cookie",
            fmt::format("{}={}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{}", name, secret,
                        lasts.count() / 1000, base_url(request).starts_with("https") ? "; Secure" : "")};
}

}  // namespace didban::api
