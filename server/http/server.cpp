#include "http/server.hpp"

#include <fmt/chrono.h>
#include <poll.h>
#include <spdlog/spdlog.h>
#include <sys/socket.h>

#include <algorithm>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <limits>

#include "http/wire.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::http {
namespace {

namespace http = boost::beast::http;
using Clock = std::chrono::steady_clock;
using Parser = http::request_parser<http::string_body>;

/// How the response must be sent to this client.
struct ReplyOptions {
    bool head_only = false;
    bool chunks = true;
    bool keep_alive = false;
};

bool has_body(const Response& response) {
    return response.status != 204 && response.status != 304;
}

std::string head_of(const Response& response, const ReplyOptions& options) {
    std::string head =
        fmt::format("HTTP/1.1 {} {}\r\nDate: {:%a, %d %b %Y %H:%M:%S} GMT\r\n", response.status,
                    std::string(http::obsolete_reason(http::int_to_status(response.status))),
                    fmt::gmtime(std::time(nullptr)));
    const auto add = [&](std::string_view name, std::string_view value) {
        const std::string line = fmt::format("{}: {}", name, value);
        if (line.find_first_of("\r\n") != std::string::npos) {
            fail("the response header '{}' has a line break", printable(line));
        }
        head += line + "\r\n";
    };
    add("X-Content-Type-Options", "nosniff");
    add("Connection", options.keep_alive ? "keep-alive" : "close");
    if (has_body(response)) {
        add("Content-Type", response.content_type);
        if (!response.stream) {
            add("Content-Length", std::to_string(response.body.size()));
        } else if (options.chunks) {
            add("Transfer-Encoding", "chunked");
        }
    }
    for (const auto& [name, value] : response.headers) {
        add(name, value);
    }
    return head + "\r\n";
}

Response busy_response() {
    Response response = error_response(503, "the server has too many clients; try again shortly");
    response.headers.emplace_back("Retry-After", "5");
    return response;
}

/// Adds one to a shared counter for as long as this object exists.
class CountedUse {
public:
    explicit CountedUse(std::atomic<std::size_t>& taken) : number(++taken), taken_(taken) {}
    ~CountedUse() { --taken_; }
    CountedUse(const CountedUse&) = delete;
    CountedUse& operator=(const CountedUse&) = delete;

    const std::size_t number;

private:
    std::atomic<std::size_t>& taken_;
};

Request to_request(http::request<http::string_body>& message) {
    const bool head = message.method() == http::verb::head;
    Request request =
        make_request(head ? "GET" : std::string(message.method_string()), std::string(message.target()));
    for (const auto& field : message) {
        request.headers.emplace_back(std::string(field.name_string()), std::string(field.value()));
    }
    request.body = std::move(message.body());
    return request;
}

}  // namespace

class HttpServer::Client {
public:
    Client(HttpServer& server, Descriptor socket)
        : server_(server),
          limits_(server.limits_),
          wire_(std::move(socket), server.tls_ ? server.tls_() : Tls()),
          thread_([this] { run(); }) {}

    ~Client() { interrupt(); }

    void interrupt() const { wire_.interrupt(); }

    bool finished() const { return finished_; }

    /// Gives up this connection to make room for another. Returns false if a request is being answered.
    bool dismiss() { return waiting_.exchange(false); }

private:
    void run() {
        try {
            while (serve_one()) {
            }
            wire_.finish();
        } catch (const std::exception&) {
            if (in_body_) {
                wire_.reset();
            }
        }
        wire_.interrupt();
        finished_ = true;
    }

    /// Reads and answers one request. Returns true if the connection can take another.
    bool serve_one() {
        Parser parser;
        std::optional<CountedUse> large_body;
        const std::optional<Response> refusal = read_request(parser, large_body);
        if (!waiting_.exchange(false)) {
            return false;
        }
        if (refusal) {
            write_whole(*refusal, {});
            return false;
        }
        auto& message = parser.get();
        ReplyOptions options{message.method() == http::verb::head, message.version() >= 11,
                             message.keep_alive()};
        try {
            Request request = to_request(message);
            request.peer = wire_.peer();
            request.is_secure = server_.tls_ != nullptr;
            if (is_upload(parser)) {
                // A refused body is never read, so the connection cannot take another request.
                options.keep_alive = false;
                request.upload = upload_of(parser);
            }
            respond(server_.handler_(request), options);
        } catch (const ClientGone&) {
            throw;
        } catch (const std::exception& error) {
            const bool input = dynamic_cast<const InputError*>(&error) != nullptr;
            if (!input) {
                // The query is left out, as it may hold a token.
                const std::string target(message.target());
                spdlog::error("{}: {}", printable(target.substr(0, target.find('?'))), error.what());
            }
            if (in_body_) {
                throw;
            }
            if (input) {
                write_whole(error_response(400, error.what()), options);
            } else if (dynamic_cast<const Busy*>(&error) != nullptr) {
                write_whole(error_response(503, error.what()), options);
            } else {
                write_whole(error_response(500, "the server failed; its log says why"), options);
            }
        }
        waiting_ = true;
        return options.keep_alive;
    }

    /// Reads a request into the parser. Returns an error response if the request is unacceptable, and
    /// otherwise nothing.
    std::optional<Response> read_request(Parser& parser, std::optional<CountedUse>& large_body) {
        parser.header_limit(static_cast<std::uint32_t>(limits_.header_bytes));
        // The limit on the body depends on the path, so it is set once the header has been read.
        parser.body_limit(std::numeric_limits<std::uint64_t>::max());
        const auto deadline = Clock::now() + limits_.patience;
        for (bool needs_bytes = buffer_.empty(); !parser.is_done();) {
            if (needs_bytes) {
                wire_.read(buffer_, deadline);
            }
            const bool had_header = parser.is_header_done();
            boost::beast::error_code error;
            buffer_.erase(0, parser.put(boost::asio::const_buffer(buffer_.data(), buffer_.size()), error));
            needs_bytes = error == http::error::need_more || buffer_.empty();
            if (error == http::error::header_limit) {
                return error_response(431, fmt::format("the header is over {} bytes", limits_.header_bytes));
            }
            if (error == http::error::body_limit || (needs_bytes && buffer_.size() > limits_.body_bytes)) {
                return body_too_large();
            }
            if (error && error != http::error::need_more) {
                return error_response(400, "the request is not valid HTTP: " + error.message());
            }
            if (had_header || !parser.is_header_done() || parser.is_done()) {
                continue;
            }
            if (is_upload(parser)) {
                return std::nullopt;
            }
            if (std::optional<Response> refusal = admit_body(parser, large_body)) {
                return refusal;
            }
        }
        return std::nullopt;
    }

    /// Decides, from the header alone, whether the body may be read into memory. Returns an error response if
    /// it may not.
    std::optional<Response> admit_body(Parser& parser, std::optional<CountedUse>& large_body) {
        const std::uint64_t bytes = parser.content_length().value_or(limits_.body_bytes);
        if (bytes > limits_.body_bytes) {
            return body_too_large();
        }
        if (bytes > limits_.small_body_bytes &&
            large_body.emplace(server_.large_bodies_).number > limits_.large_bodies) {
            return busy_response();
        }
        parser.body_limit(limits_.body_bytes);
        ask_for_body(parser);
        return std::nullopt;
    }

    Response body_too_large() const {
        return error_response(413, fmt::format("the body is over {} bytes", limits_.body_bytes));
    }

    void ask_for_body(const Parser& parser) {
        if (parser.get().version() >= 11 &&
            boost::beast::iequals(parser.get()[http::field::expect], "100-continue")) {
            wire_.write("HTTP/1.1 100 Continue\r\n\r\n", limits_.patience);
        }
    }

    /// A body that does not state its length is never an upload, because it could not be refused in advance.
    bool is_upload(const Parser& parser) const {
        const std::string target(parser.get().target());
        return parser.get().method() == http::verb::post && parser.content_length() &&
               std::ranges::count(limits_.upload_paths, target.substr(0, target.find('?'))) > 0;
    }

    Upload upload_of(const Parser& parser) {
        const std::uint64_t bytes = parser.content_length().value_or(0);
        const auto read = [this, &parser, bytes](const std::function<void(std::string_view)>& take) {
            ask_for_body(parser);
            for (std::uint64_t left = bytes; left > 0; buffer_.clear()) {
                if (buffer_.empty()) {
                    wire_.read(buffer_, Clock::now() + limits_.patience);
                }
                const std::string_view piece = std::string_view(buffer_).substr(0, left);
                take(piece);
                left -= piece.size();
            }
        };
        return {bytes, read, [this] { wire_.check_alive(); }};
    }

    void respond(const Response& response, ReplyOptions& options) {
        if (!response.stream || options.head_only || !has_body(response)) {
            return write_whole(response, options);
        }
        const CountedUse use(server_.streams_);
        if (use.number > limits_.streams) {
            return write_whole(busy_response(), options);
        }
        options.keep_alive = options.keep_alive && options.chunks;
        write_stream(response, options);
    }

    void write_whole(const Response& response, const ReplyOptions& options) {
        const bool body = !options.head_only && has_body(response) && !response.body.empty();
        wire_.write(head_of(response, options), limits_.patience, body);
        if (body) {
            wire_.write(response.body, limits_.patience);
        }
    }

    void write_stream(const Response& response, const ReplyOptions& options) {
        const std::string head = head_of(response, options);
        const auto begin = [&] {
            if (!std::exchange(in_body_, true)) {
                wire_.write(head, limits_.patience);
            }
        };
        response.stream([&](std::string_view piece) {
            begin();
            if (piece.empty()) {
                wire_.check_alive();
            } else if (options.chunks) {
                wire_.write(fmt::format("{:x}\r\n", piece.size()), limits_.patience, true);
                wire_.write(piece, limits_.patience, true);
                wire_.write("\r\n", limits_.patience);
            } else {
                wire_.write(piece, limits_.patience);
            }
        });
        begin();
        if (options.chunks) {
            wire_.write("0\r\n\r\n", limits_.patience);
        }
        in_body_ = false;
    }

    HttpServer& server_;
    const HttpLimits& limits_;
    Wire wire_;
    std::string buffer_;
    bool in_body_ = false;
    std::atomic<bool> waiting_ = true;
    std::atomic<bool> finished_ = false;
    std::jthread thread_;
};

HttpServer::HttpServer(const Endpoint& endpoint, Handler handler, HttpLimits limits, TlsSource tls)
    : handler_(std::move(handler)),
      limits_(std::move(limits)),
      tls_(std::move(tls)),
      listener_(listen_on(endpoint, "Choose another address with --http HOST:PORT")),
      acceptor_([this] { accept_clients(); }) {}

HttpServer::~HttpServer() {
    stopping_ = true;
    shutdown(listener_.get(), SHUT_RDWR);
    acceptor_.join();
    for (const Client& client : clients_) {
        client.interrupt();
    }
    clients_.clear();
}

void HttpServer::accept_clients() {
    while (!stopping_) {
        pollfd watched{listener_.get(), POLLIN, 0};
        poll(&watched, 1, 1000);
        clients_.remove_if([](const Client& client) { return client.finished(); });
        Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
        if (!socket) {
            if (errno != EAGAIN && !stopping_) {
                // The process has probably run out of descriptors, so wait a moment.
                std::this_thread::sleep_for(Duration(50));
            }
            continue;
        }
        try {
            if (make_room()) {
                clients_.emplace_back(*this, std::move(socket));
            } else if (!tls_) {
                const Response busy = busy_response();
                Wire(std::move(socket)).write(head_of(busy, {}) + busy.body, Duration(0));
            }
        } catch (const std::exception& error) {
            spdlog::warn("cannot take an HTTP connection: {}", error.what());
        }
    }
}

/// Returns true if there is room for a connection. At the limit, it closes the oldest connection that is not
/// being answered.
bool HttpServer::make_room() {
    if (clients_.size() < limits_.connections) {
        return true;
    }
    for (auto client = clients_.begin(); client != clients_.end(); ++client) {
        if (client->dismiss()) {
            clients_.erase(client);
            return true;
        }
    }
    return false;
}

}  // namespace didban::http
