#pragma once

#include <chrono>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "http/tls.hpp"
#include "util/socket.hpp"
#include "util/time.hpp"

struct ssl_st;

namespace didban::http {

/// The client hung up or stalled, or the server is stopping.
class ClientGone : public std::runtime_error {
public:
    ClientGone() : std::runtime_error("the client has gone") {}
};

/// Blocking reads and writes with time limits, on a non-blocking socket. They throw ClientGone.
class Wire {
public:
    /// With TLS, the first read shakes hands.
    explicit Wire(Descriptor socket, const Tls& tls = {});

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

    /// These give the bytes moved, or 0 with what to wait for in `event`.
    std::size_t try_read(std::span<char> bytes, short& event);
    std::size_t try_write(std::string_view bytes, bool more, short& event);
    std::size_t settle_tls(int result, short& event);

    Descriptor socket_;
    std::shared_ptr<ssl_st> tls_;
    std::string held_back_;
};

}  // namespace didban::http
