#include <algorithm>
#include <array>

#include "api/pages.hpp"
#include "api/routes.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

// plugins/webmap/build.js writes map_files.inc, a MAP_FILE for each file of the pages. The assembler takes in
// their bytes, which would cost the compiler many seconds as arrays.
// NOLINTBEGIN
#define MAP_FILE(number, name, quoted_path, hash, role, addresses)                           \
    asm(".pushsection .rodata\n"                                                             \
        "map_file_" #number ": .incbin " quoted_path "\nmap_end_" #number ":\n.popsection"); \
    extern "C" [[gnu::visibility("hidden")]] const char map_file_##number[];                 \
    extern "C" [[gnu::visibility("hidden")]] const char map_end_##number[];
#include "map_files.inc"
#undef MAP_FILE
// NOLINTEND

namespace didban::api {
namespace {

struct MapFile {
    std::string_view name;
    std::string_view bytes;
    std::string_view hash;
    access::Role role = access::Role::viewer;
    /// The paths at which the file is served, separated by spaces.
    std::string_view addresses;
};

std::vector<MapFile> map_files() {
    return {
#define MAP_FILE(number, name, quoted_path, hash, role, addresses) \
    {name, {&map_file_##number[0], &map_end_##number[0]}, hash, access::Role::role, addresses},
#include "map_files.inc"
#undef MAP_FILE
    };
}

std::string type_of(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 7> types{{
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".txt", "text/plain; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".webmanifest", "application/manifest+json"},
        {".woff2", "font/woff2"},
    }};
    for (const auto& [ending, type] : types) {
        if (name.ends_with(ending)) {
            return std::string(type);
        }
    }
    fail("the map's file {} is of no known type", name);
}

/// Returns the URL's scheme, host and port. The result ends at the first character that no host has, so that
/// a setting cannot add rules to the security policy.
std::string_view origin_of(std::string_view url) {
    const std::size_t host = url.find("://");
    if (!url.starts_with("http://") && !url.starts_with("https://")) {
        return {};
    }
    constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-:";
    return url.substr(0, url.find_first_not_of(allowed, host + 3));
}

/// Returns the Content-Security-Policy, which is sent with every file. The worker that fetches vector tiles
/// and runs the text shaper's WebAssembly obeys the policy that comes with its own script.
std::string security_policy(const services::Settings& settings) {
    return fmt::format(
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; style-src 'self'; "
        "font-src 'self'; manifest-src 'self'; img-src 'self' data: blob: {0}; connect-src 'self' {0}; "
        "base-uri 'none'; "
        "form-action 'none'; frame-ancestors 'self'",
        origin_of(settings.tile_url));
}

http::Response serve_file(const MapFile& file, const http::Request& request,
                          const services::Settings& settings) {
    const std::string tag = fmt::format("\"{}\"", file.hash);
    http::Response response{.content_type = type_of(file.name),
                            .headers = {{"ETag", tag},
                                        {"Cache-Control", "no-cache"},
                                        {"Content-Security-Policy", security_policy(settings)}}};
    if (file.name.ends_with("offline.js")) {
        // Without this, the service worker at /crew/offline.js could serve /crew/ but not /crew itself.
        response.headers.emplace_back("Service-Worker-Allowed", "/" + request.segments.front());
    }
    if (request.header("If-None-Match").find(tag) != std::string_view::npos) {
        response.status = 304;
    } else {
        response.body = file.bytes;
    }
    return response;
}

}  // namespace

bool is_page(std::string_view path) {
    return std::ranges::any_of(map_files(), [&](const MapFile& file) {
        return file.name.ends_with(".html") && file.addresses == path;
    });
}

std::vector<Route> map_routes() {
    std::vector<Route> routes;
    for (const MapFile& file : map_files()) {
        const auto serve = [file](const http::Request& request, const Services& services) {
            return serve_file(file, request, services.workspace.settings);
        };
        for (const std::string_view address : split(file.addresses, ' ')) {
            routes.push_back({"GET", std::string(address), serve, file.role});
        }
    }
    return routes;
}

}  // namespace didban::api
