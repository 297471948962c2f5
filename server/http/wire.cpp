#include "http/wire.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>

namespace didban {

using Clock = std::chrono::steady_clock;

Wire::Wire(Descriptor socket) : socket_(std::move(socket)) {
    const int on = 1;
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

void Wire::await(short event, Duration wait) const {
    pollfd watched{socket_.get(), event, 0};
    if (wait.count() <= 0 || poll(&watched, 1, static_cast<int>(wait.count())) == 0) {
        throw ClientGone();
    }
}

void Wire::read(std::string& buffer, Clock::time_point deadline) {
    std::array<char, 16384> bytes{};
    for (;;) {
        await(POLLIN, std::chrono::ceil<Duration>(deadline - Clock::now()));
        const ssize_t count = recv(socket_.get(), bytes.data(), bytes.size(), 0);
        if (count > 0) {
            buffer.append(bytes.data(), static_cast<std::size_t>(count));
            return;
        }
        if (count == 0 || errno != EAGAIN) {
            throw ClientGone();
        }
    }
}

void Wire::write(std::string_view bytes, Duration patience, bool more) {
    while (!bytes.empty()) {
        const ssize_t count =
            send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL | (more ? MSG_MORE : 0));
        if (count >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(count));
        } else if (errno == EAGAIN) {
            await(POLLOUT, patience);
        } else {
            throw ClientGone();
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

}  // namespace didban
