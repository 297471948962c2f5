#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <thread>

#include "http/message.hpp"
#include "http/tls.hpp"
#include "util/endpoint.hpp"
#include "util/socket.hpp"
#include "util/time.hpp"

namespace didban::http {

struct HttpLimits {
    std::size_t header_bytes = std::size_t{32} << 10;
    std::size_t body_bytes = std::size_t{1} << 20;
    /// How many bodies over `small_body_bytes` may be in memory at once.
    std::size_t large_bodies = 32;
    std::size_t small_body_bytes = std::size_t{16} << 10;
    std::size_t connections = 256;
    /// This is lower than `connections`, so that long downloads leave room for other requests.
    std::size_t streams = 192;
    /// The longest wait for a whole request to arrive, or for a write to make progress.
    Duration patience = std::chrono::seconds(30);
    /// A POST to one of these paths reaches its handler before its body is read. The handler limits the size.
    std::vector<std::string> upload_paths;
};

/// An HTTP/1.1 server with a thread for each connection. The handler may block, and must be thread-safe. If
/// it throws, InputError becomes a 400 response, Busy becomes 503, and any other exception becomes 500.
class HttpServer {
public:
    using Handler = std::function<Response(const Request&)>;

    /// Starts serving at once. Throws SystemError if it cannot listen. Port 0 picks a free one.
    HttpServer(const Endpoint& endpoint, Handler handler, HttpLimits limits = {}, TlsSource tls = {});

    /// Cuts all connections, and waits for running handlers to return.
    ~HttpServer();

    std::uint16_t port() const { return local_endpoint(listener_).port; }

private:
    class Client;

    void accept_clients();
    bool make_room();

    Handler handler_;
    HttpLimits limits_;
    TlsSource tls_;
    Descriptor listener_;
    std::atomic<bool> stopping_ = false;
    std::atomic<std::size_t> streams_ = 0;
    std::atomic<std::size_t> large_bodies_ = 0;
    std::list<Client> clients_;
    std::thread acceptor_;
};

}  // namespace didban::http
