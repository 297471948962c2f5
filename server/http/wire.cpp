#include "http/wire.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>

namespace didban::http {

using Clock = std::chrono::steady_clock;

constexpr std::size_t record_bytes = 16'384;

Wire::Wire(Descriptor socket, const Tls& tls) : socket_(std::move(socket)) {
    if (tls) {
        tls_ = {SSL_new(tls.get()), SSL_free};
        SSL_set_fd(tls_.get(), socket_.get());
        SSL_set_accept_state(tls_.get());
    }
    const int on = 1;
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

void Wire::await(short event, Duration wait) const {
    pollfd watched{socket_.get(), event, 0};
    if (wait.count() <= 0 || poll(&watched, 1, static_cast<int>(wait.count())) == 0) {
        throw ClientGone();
    }
}

std::size_t Wire::settle_tls(int result, short& event) {
    const int error = SSL_get_error(tls_.get(), result);
    if (result <= 0 && error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE) {
        ERR_clear_error();
        throw ClientGone();
    }
    event = error == SSL_ERROR_WANT_WRITE ? POLLOUT : POLLIN;
    return std::max(result, 0);
}

std::size_t Wire::try_read(std::span<char> bytes, short& event) {
    if (tls_) {
        return settle_tls(SSL_read(tls_.get(), bytes.data(), static_cast<int>(bytes.size())), event);
    }
    const ssize_t count = recv(socket_.get(), bytes.data(), bytes.size(), 0);
    if (count == 0 || (count < 0 && errno != EAGAIN)) {
        throw ClientGone();
    }
    event = POLLIN;
    return std::max<ssize_t>(count, 0);
}

std::size_t Wire::try_write(std::string_view bytes, bool more, short& event) {
    if (tls_) {
        return settle_tls(
            SSL_write(tls_.get(), bytes.data(), static_cast<int>(std::min(bytes.size(), record_bytes))),
            event);
    }
    const ssize_t count =
        send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL | (more ? MSG_MORE : 0));
    if (count < 0 && errno != EAGAIN) {
        throw ClientGone();
    }
    event = POLLOUT;
    return std::max<ssize_t>(count, 0);
}

void Wire::read(std::string& buffer, Clock::time_point deadline) {
    std::array<char, record_bytes> bytes{};
    // The buffer holds a whole TLS record, so OpenSSL keeps no bytes that poll() would not report.
    for (short event = POLLIN;;) {
        await(event, std::chrono::ceil<Duration>(deadline - Clock::now()));
        if (const std::size_t count = try_read(bytes, event); count > 0) {
            buffer.append(bytes.data(), count);
            return;
        }
    }
}

void Wire::write(std::string_view bytes, Duration patience, bool more) {
    std::string joined;
    if (tls_ && held_back_.size() + bytes.size() <= record_bytes) {
        held_back_ += bytes;
        if (!more) {
            joined = std::exchange(held_back_, {});
        }
        bytes = joined;
    } else if (!held_back_.empty()) {
        write("", patience);
    }
    for (short event = 0; !bytes.empty();) {
        const std::size_t count = try_write(bytes, more, event);
        bytes.remove_prefix(count);
        if (count == 0) {
            await(event, patience);
        }
    }
}

void Wire::check_alive() const {
    pollfd watched{socket_.get(), POLLRDHUP, 0};
    if (poll(&watched, 1, 0) > 0) {
        throw ClientGone();
    }
}

void Wire::finish() {
    if (const std::shared_ptr<ssl_st> tls = std::exchange(tls_, nullptr)) {
        SSL_shutdown(tls.get());
    }
    shutdown(socket_.get(), SHUT_WR);
    const auto deadline = Clock::now() + std::chrono::seconds(2);
    try {
        for (std::string unwanted;; unwanted.clear()) {
            read(unwanted, deadline);
        }
    } catch (const ClientGone&) {
        return;
    }
}

void Wire::reset() {
    // Unlike close(), this leaves the descriptor valid for interrupt().
    const sockaddr nowhere{.sa_family = AF_UNSPEC};
    if (connect(socket_.get(), &nowhere, sizeof nowhere) != 0) {
        interrupt();
    }
}

void Wire::interrupt() const {
    shutdown(socket_.get(), SHUT_RDWR);
}

}  // namespace didban::http
