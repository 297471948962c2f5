#include "mqtt/broker_address.hpp"

#include "util/endpoint.hpp"
#include "util/error.hpp"
#include "util/percent.hpp"
#include "util/text.hpp"

namespace didban::mqtt {
namespace {

bool means_tls(const std::string& scheme) {
    if (scheme == "mqtts" || scheme == "ssl" || scheme == "tls") {
        return true;
    }
    if (scheme != "mqtt" && scheme != "tcp") {
        refuse("a broker URL starts with mqtt:// or mqtts://, as in mqtt://127.0.0.1:1883");
    }
    return false;
}

std::string unescape(std::string_view text) {
    const auto decoded = percent_decode(text);
    if (!decoded) {
        refuse("the broker URL's user or password has a broken % escape: write a percent sign as %25");
    }
    return *decoded;
}

}  // namespace

BrokerAddress parse_broker_url(std::string_view url) {
    BrokerAddress address;
    url = trim(url);
    if (const std::size_t end = url.find("://"); end != std::string::npos) {
        address.tls = means_tls(ascii_lower(url.substr(0, end)));
        url.remove_prefix(end + 3);
    }
    if (const std::size_t end = url.rfind('@'); end != std::string::npos) {
        const std::string_view login = url.substr(0, end);
        const std::size_t colon = login.find(':');
        address.username = unescape(login.substr(0, colon));
        address.password = colon == std::string::npos ? "" : unescape(login.substr(colon + 1));
        url.remove_prefix(end + 1);
    }
    if (url.ends_with('/')) {
        url.remove_suffix(1);
    }
    const Endpoint endpoint = parse_endpoint(url, address.tls ? 8883 : 1883);
    if (endpoint.port == 0) {
        refuse("a broker's port cannot be 0");
    }
    address.host = endpoint.host;
    address.port = endpoint.port;
    return address;
}

std::string to_string(const BrokerAddress& address) {
    return fmt::format("{}://{}{}{}", address.tls ? "mqtts" : "mqtt", printable(address.username),
                       address.username.empty() ? "" : "@", to_string(Endpoint{address.host, address.port}));
}

}  // namespace didban::mqtt
