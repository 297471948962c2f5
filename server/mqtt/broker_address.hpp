#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace didban::mqtt {

struct BrokerAddress {
    std::string host = "127.0.0.1";
    std::uint16_t port = 1883;
    bool tls = false;
    std::string username;
    std::string password;
    std::string ca_file;  ///< Empty: trust the system's certificate authorities.

    bool operator==(const BrokerAddress&) const = default;
};

/// Reads [mqtt:// | mqtts:// | tcp:// | ssl://][USER[:PASSWORD]@]HOST[:PORT], with %XX escapes in the user
/// and the password. Throws InputError, which never quotes the password.
BrokerAddress parse_broker_url(std::string_view url);

/// Returns the address as a URL without the password.
std::string to_string(const BrokerAddress& address);

}  // namespace didban::mqtt
