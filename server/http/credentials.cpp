#include "http/credentials.hpp"

#include <openssl/evp.h>

#include "util/text.hpp"

namespace didban::http {
namespace {

std::string_view authorization(const Request& request, std::string_view scheme) {
    const std::string_view header = request.header("Authorization");
    return ascii_lower(header.substr(0, scheme.size())) == scheme ? trim(header.substr(scheme.size()))
                                                                  : std::string_view();
}

}  // namespace

std::optional<std::pair<std::string, std::string>> basic_credentials(const Request& request) {
    const std::string_view encoded = authorization(request, "basic ");
    std::string plain(encoded.size() + 1, '\0');
    const int size = EVP_DecodeBlock(reinterpret_cast<unsigned char*>(plain.data()),
                                     reinterpret_cast<const unsigned char*>(encoded.data()),
                                     static_cast<int>(encoded.size()));
    plain.resize(std::min<std::size_t>(std::max(size, 0), plain.find('\0')));
    const std::size_t colon = plain.find(':');
    return colon == std::string::npos
               ? std::nullopt
               : std::optional(std::pair(plain.substr(0, colon), plain.substr(colon + 1)));
}

std::string_view bearer_token(const Request& request) {
    return authorization(request, "bearer ");
}

std::string_view cookie(const Request& request, std::string_view name) {
    for (const std::string_view piece : split(request.header("Cookie"), ';')) {
        if (const std::size_t sign = piece.find('=');
            sign != std::string_view::npos && trim(piece.substr(0, sign)) == name) {
            return trim(piece.substr(sign + 1));
        }
    }
    return {};
}

bool is_from_foreign_page(const Request& request) {
    const std::string own = "://" + std::string(request.header("Host"));
    const std::string_view origin = request.header("Origin");
    const std::string_view site = request.header("Sec-Fetch-Site");
    return !(origin.empty() || origin == "http" + own || origin == "https" + own) ||
           !(site.empty() || site == "same-origin" || site == "none");
}

}  // namespace didban::http
