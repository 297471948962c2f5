#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace didban::http {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

struct Request {
    std::string method;                 ///< A HEAD request arrives as "GET"; the server leaves out the body.
    std::string target;                 ///< The path and query as they were sent.
    std::string path;                   ///< Decoded.
    std::vector<std::string> segments;  ///< Split before decoding, so %2F stays inside one. None is empty.
    NamedTexts query;                   ///< Decoded, with "+" as a space; in order, repeats kept.
    NamedTexts headers;
    std::string body;
    std::string actor = "api";  ///< Who is asking, for the records.
    bool is_secure = false;
    std::string peer;  ///< The client's IP address.

    /// Empty if absent. The name's letter case does not matter.
    std::string_view header(std::string_view name) const;

    /// The first query parameter of that name.
    std::optional<std::string> parameter(std::string_view name) const;
};

/// A request with its path, segments and query filled in. Throws InputError for a malformed target.
Request make_request(std::string_view method, std::string_view target);

/// Sends a piece of a body at once. Blocks, and throws when the client has gone or stalls or the server is
/// stopping. An empty piece only checks for those, so a stream that is waiting should send one now and then.
using Send = std::function<void(std::string_view)>;

struct Response {
    int status = 200;
    std::string content_type = "application/json";
    NamedTexts headers;
    std::string body;

    /// If set, writes the body. Should it throw before its first Send, the client gets an error response;
    /// after that, a broken connection, so that a part is never taken for the whole.
    std::function<void(const Send&)> stream;
};

/// From a handler or a stream: there is no room for this request just now. It becomes a 503.
class Busy : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// {"code":"404","error":"..."}; OGC API Features asks for the code.
Response error_response(int status, std::string_view message);

}  // namespace didban::http
