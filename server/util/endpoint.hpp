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

/// Reads "HOST:PORT" or "[IPv6]:PORT". The port may be left out if there is a default. Throws InputError.
Endpoint parse_endpoint(std::string_view text, std::optional<std::uint16_t> default_port = std::nullopt);

std::string to_string(const Endpoint& endpoint);

/// Returns true for localhost, 127.x.x.x and ::1. It looks only at the text, and resolves no names.
bool is_loopback(std::string_view host);

/// Returns the address at which this machine reaches a listener. "Every address" is replaced with loopback.
Endpoint reachable(Endpoint listener);

}  // namespace didban
