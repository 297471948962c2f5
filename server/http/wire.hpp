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

/// Reads and writes on a non-blocking socket, and waits up to a time limit. Reads and writes throw ClientGone
/// if they fail.
class Wire {
public:
    /// With TLS, the first read performs the handshake.
    explicit Wire(Descriptor socket, const Tls& tls = {});

    /// Appends at least one byte to `buffer`.
    void read(std::string& buffer, std::chrono::steady_clock::time_point deadline);

    /// If `more` is true, the bytes are held back so that they go in one TCP segment with the next write.
    void write(std::string_view bytes, Duration patience, bool more = false);

    void check_alive() const;

    /// Ends the sending side, and briefly discards what arrives: closing on unread bytes would reset the
    /// connection and lose the response.
    void finish();

    /// Resets the connection, so that even an HTTP/1.0 client sees that the body is incomplete.
    void reset();

    /// Makes reads and writes fail. This is the only call that another thread may make.
    void interrupt() const;

    std::string peer() const { return peer_endpoint(socket_).host; }

private:
    void await(short event, Duration wait) const;

    /// These return the number of bytes moved. If it is 0, they set `event` to the poll event to wait for.
    std::size_t try_read(std::span<char> bytes, short& event);
    std::size_t try_write(std::string_view bytes, bool more, short& event);
    std::size_t settle_tls(int result, short& event);

    Descriptor socket_;
    std::shared_ptr<ssl_st> tls_;
    std::string held_back_;
};

}  // namespace didban::http
