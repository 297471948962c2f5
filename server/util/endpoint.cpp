#include "util/endpoint.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

bool is_host(std::string_view host) {
    return !host.empty() && host.size() <= 253 && std::ranges::all_of(host, [](unsigned char letter) {
        return std::isalnum(letter) != 0 || std::string_view(".-_:%").find(char(letter)) != std::string::npos;
    });
}

std::uint16_t parse_port(std::string_view digits, std::string_view whole) {
    std::uint16_t port = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), port);
    if (error != std::errc() || end != digits.data() + digits.size()) {
        refuse("the port in '{}' must be a number from 0 to 65535", printable(whole));
    }
    return port;
}

}  // namespace

Endpoint parse_endpoint(std::string_view text, std::optional<std::uint16_t> default_port) {
    text = trim(text);
    std::string_view host = text.substr(0, text.find(':'));
    std::string_view rest = text.substr(host.size());
    if (const std::size_t close = text.find(']'); text.starts_with('[') && close != std::string::npos) {
        host = text.substr(1, close - 1);
        rest = text.substr(close + 1);
    }
    if (!is_host(host) || (rest.empty() ? !default_port : rest.rfind(':') != 0)) {
        refuse("'{}' is not an address: write HOST:PORT, such as 127.0.0.1:8080 or [::1]:8080",
               printable(text));
    }
    return {std::string(host), rest.empty() ? *default_port : parse_port(rest.substr(1), text)};
}

std::string to_string(const Endpoint& endpoint) {
    return endpoint.host.find(':') == std::string::npos
               ? fmt::format("{}:{}", endpoint.host, endpoint.port)
               : fmt::format("[{}]:{}", endpoint.host, endpoint.port);
}

bool is_loopback(std::string_view host) {
    if (constexpr std::string_view mapped = "::ffff:"; host.starts_with(mapped)) {
        host.remove_prefix(mapped.size());
    }
    return host == "localhost" || host == "::1" ||
           (host.starts_with("127.") && host.find_first_not_of("0123456789.") == std::string_view::npos);
}

Endpoint reachable(Endpoint listener) {
    if (listener.host == "0.0.0.0") {
        listener.host = "127.0.0.1";
    } else if (listener.host == "::") {
        listener.host = "::1";
    }
    return listener;
}

}  // namespace didban
