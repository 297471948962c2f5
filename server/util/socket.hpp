#pragma once

#include <string_view>
#include <utility>

#include "util/endpoint.hpp"

namespace didban {

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    ~Descriptor();
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }

    int get() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }

private:
    int number_;
};

/// Returns a non-blocking, close-on-exec TCP listener. On failure it throws SystemError whose message ends
/// with `advice`.
Descriptor listen_on(const Endpoint& endpoint, std::string_view advice);

Endpoint local_endpoint(const Descriptor& socket);
Endpoint peer_endpoint(const Descriptor& socket);

/// Returns true if a TCP connection succeeds. It blocks, so use it only for endpoints on this machine.
bool accepts_connections(const Endpoint& endpoint);

}  // namespace didban
