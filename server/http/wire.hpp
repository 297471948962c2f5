#pragma once

#include <chrono>
#include <stdexcept>
#include <string>
#include <string_view>

#include "core/socket.hpp"
#include "core/time.hpp"

namespace didban {

/// The client hung up or stalled, or the server is stopping.
class ClientGone : public std::runtime_error {
public:
    ClientGone() : std::runtime_error("the client has gone") {}
};

/// Blocking reads and writes with time limits, on a non-blocking socket. They throw ClientGone.
class Wire {
public:
    explicit Wire(Descriptor socket);

    /// Appends at least one byte.
    void read(std::string& buffer, std::chrono::steady_clock::time_point deadline);

    /// `more` holds the bytes back to share a segment with the next.
    void write(std::string_view bytes, Duration patience, bool more = false);

    void check_alive() const;

    /// Ends the sending side, and briefly discards what arrives: closing on unread bytes would reset the
    /// connection and lose the response.
    void finish();

    /// Resets the connection, which even an HTTP/1.0 client can tell from a complete body.
    void reset();

    /// Makes reads and writes fail. The only call that another thread may make.
    void interrupt() const;

    std::string peer() const { return peer_endpoint(socket_).host; }

private:
    void await(short event, Duration wait) const;

    Descriptor socket_;
};

}  // namespace didban
