#include "api/pages.hpp"

#include "api/served_layer.hpp"

// is_page() is defined in routes/map.cpp, which holds the list of the pages' files.
namespace didban::api {

std::string home_page(access::Role role) {
    return role == access::Role::inspector ? "/inspect" : "/map";
}

std::string sign_in_address(std::string_view path) {
    if (path == "/map" || !is_page(path)) {
        return "/signin";
    }
    return fmt::format("/signin?next={}", path);
}

http::NamedTexts::value_type cookie_header(const http::Request& request, std::string_view name,
                                           std::string_view secret, Duration lasts) {
    return {"Set-Cookie",
            fmt::format("{}={}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{}", name, secret,
                        lasts.count() / 1000, base_url(request).starts_with("https") ? "; Secure" : "")};
}

}  // namespace didban::api
