#include "util/socket.hpp"

#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "util/error.hpp"

namespace didban {
namespace {

using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

Addresses resolve(const Endpoint& endpoint) {
    const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    const int error =
        getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found);
    return {error == 0 ? found : nullptr, freeaddrinfo};
}

Endpoint endpoint_of(const Descriptor& socket, decltype(&getsockname) ask) {
    sockaddr_storage storage{};
    auto* address = reinterpret_cast<sockaddr*>(&storage);
    socklen_t size = sizeof storage;
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    if (ask(socket.get(), address, &size) != 0 ||
        getnameinfo(address, size, host.data(), host.size(), port.data(), port.size(),
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
        return {};
    }
    return {host.data(), static_cast<std::uint16_t>(std::stoi(port.data()))};
}

}  // namespace

Descriptor::~Descriptor() {
    if (number_ >= 0) {
        close(number_);
    }
}

Descriptor listen_on(const Endpoint& endpoint, std::string_view advice) {
    const Addresses addresses = resolve(endpoint);
    std::string reason = "no such host";
    for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
        Descriptor listener(socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
        const int on = 1;
        if (listener && setsockopt(listener.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
            bind(listener.get(), address->ai_addr, address->ai_addrlen) == 0 &&
            listen(listener.get(), SOMAXCONN) == 0) {
            return listener;
        }
        if (errno == EADDRINUSE) {
            reason = "the port is already in use";
            break;
        }
        reason = std::strerror(errno);
    }
    fail("cannot listen on {}: {}. {}", to_string(endpoint), reason, advice);
}

Endpoint local_endpoint(const Descriptor& socket) {
    return endpoint_of(socket, getsockname);
}

Endpoint peer_endpoint(const Descriptor& socket) {
    return endpoint_of(socket, getpeername);
}

bool accepts_connections(const Endpoint& endpoint) {
    const Addresses addresses = resolve(endpoint);
    for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
        const Descriptor client(socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
        if (client && connect(client.get(), address->ai_addr, address->ai_addrlen) == 0) {
            return true;
        }
    }
    return false;
}

}  // namespace didban
