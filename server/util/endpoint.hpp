#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace didban {

struct Endpoint {
    std::string host;  ///< A name or an address; IPv6 without brackets.
    std::uint16_t port = 0;

    bool operator==(const Endpoint&) const = default;
};

/// "HOST:PORT" or "[IPv6]:PORT". The port may be left out if there is a default. Throws InputError.
Endpoint parse_endpoint(std::string_view text, std::optional<std::uint16_t> default_port = std::nullopt);

std::string to_string(const Endpoint& endpoint);

/// By its spelling alone: localhost, 127.x.x.x or ::1.
bool is_loopback(std::string_view host);

/// Where this machine reaches a listener: loopback in place of "every address".
Endpoint reachable(Endpoint listener);

}  // namespace didban
