#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace didban::http {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

/// A body that has not been read yet, so that a handler can check the sender and the size first.
struct Upload {
    std::uint64_t bytes = 0;
    /// Passes the body on in pieces, as they arrive. Throws if the client goes or stalls.
    std::function<void(const std::function<void(std::string_view)>&)> read;
    /// Throws if the client has gone, or if the server is stopping.
    std::function<void()> check_client;
};

struct Request {
    std::string method;  ///< A HEAD request arrives as "GET"; the server leaves out the body.
    std::string target;  ///< The path and query as they were sent.
    /// The path with its %XX escapes decoded.
    std::string path;
    /// The parts of the path, none of them empty. They are split before decoding, so %2F stays inside a part.
    std::vector<std::string> segments;
    /// The decoded parameters in their order, including repeated ones. A "+" is read as a space.
    NamedTexts query;
    NamedTexts headers;
    std::string body;
    /// It is set instead of `body` for a POST to one of HttpLimits::upload_paths.
    std::optional<Upload> upload;
    /// The name of the user, for the audit log and the history of changes.
    std::string actor = "api";
    bool is_secure = false;
    std::string peer;  ///< The client's IP address.

    /// Returns the header's value, or empty text if it is absent. The name's letter case does not matter.
    std::string_view header(std::string_view name) const;

    /// Returns the first query parameter of that name.
    std::optional<std::string> parameter(std::string_view name) const;
};

/// Returns a request with its path, segments and query filled in. Throws InputError for a malformed target.
Request make_request(std::string_view method, std::string_view target);

/// Sends a piece of the body at once, and blocks until it is sent. Throws if the client has gone or stalls,
/// or if the server is stopping. An empty piece only checks for those cases, so a stream that is waiting
/// should send one now and then.
using Send = std::function<void(std::string_view)>;

struct Response {
    int status = 200;
    std::string content_type = "application/json";
    NamedTexts headers;
    std::string body;

    /// If this is set, it writes the body. If it throws before its first Send, the client gets an error
    /// response. If it throws later, the connection is broken, so that the client cannot mistake a part for
    /// the whole.
    std::function<void(const Send&)> stream;

    /// What the request changed, where its path does not say so. It is added to the audit log's entry.
    std::string subject;
    /// True if a POST only asked a question, such as a dry run. The audit log then leaves it out.
    bool changes_nothing = false;
};

/// A handler or a stream throws this when the server has no room for the request now. The client gets 503.
class Busy : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Returns a response whose body has the `error` in English, `error_fa` in Persian, and a stable `reason`. It
/// also has the status as `code`, which OGC API Features requires.
Response error_response(int status, std::string_view message);

}  // namespace didban::http
