#include "http/message.hpp"

#include <algorithm>

#include "codes/messages.hpp"
#include "http/encoding.hpp"
#include "util/error.hpp"
#include "util/json_writer.hpp"
#include "util/percent.hpp"
#include "util/text.hpp"

namespace didban::http {
namespace {

std::string decode(std::string_view text) {
    const auto decoded = percent_decode(text);
    if (!decoded) {
        refuse("'{}' in the URL has a broken % escape: write a percent sign as %25", printable(text));
    }
    return *decoded;
}

NamedTexts parse_query(std::string text) {
    std::ranges::replace(text, '+', ' ');
    NamedTexts query;
    for (const std::string_view pair : split(text, '&')) {
        if (!pair.empty()) {
            const std::size_t equals = pair.find('=');
            query.emplace_back(decode(pair.substr(0, equals)),
                               equals == std::string::npos ? "" : decode(pair.substr(equals + 1)));
        }
    }
    return query;
}

/// Returns the path and query. A proxy may send a whole URL, such as "http://host/path".
std::string without_origin(std::string_view target) {
    if (!target.starts_with("http://") && !target.starts_with("https://")) {
        return std::string(target);
    }
    target.remove_prefix(std::min(target.find_first_of("/?", target.find("//") + 2), target.size()));
    return fmt::format("{}{}", target.starts_with('/') ? "" : "/", target);
}

}  // namespace

std::string_view Request::header(std::string_view name) const {
    const std::string wanted = ascii_lower(name);
    const auto found =
        std::ranges::find_if(headers, [&](const auto& pair) { return ascii_lower(pair.first) == wanted; });
    return found == headers.end() ? std::string_view() : found->second;
}

std::optional<std::string> Request::parameter(std::string_view name) const {
    const auto found = std::ranges::find(query, name, &NamedTexts::value_type::first);
    return found == query.end() ? std::nullopt : std::optional(found->second);
}

Request make_request(std::string_view method, std::string_view target) {
    Request request{.method = std::string(method), .target = without_origin(target)};
    if (!request.target.starts_with('/')) {
        refuse("the path '{}' does not start with /", printable(target));
    }
    const std::size_t mark = request.target.find('?');
    const std::string path = request.target.substr(0, mark);
    request.path = decode(path);
    for (const std::string_view segment : split(path, '/')) {
        if (!segment.empty()) {
            request.segments.push_back(decode(segment));
        }
    }
    if (mark != std::string::npos) {
        request.query = parse_query(request.target.substr(mark + 1));
    }
    return request;
}

Response error_response(int status, std::string_view message) {
    const TranslatedMessage translated = translate_error(status, message);
    // An error quotes the client's text. It needs its own policy, because it may replace a stream that fails.
    Response response{.status = status, .headers = {{"Content-Security-Policy", strictest_security_policy}}};
    JsonWriter(response.body)
        .begin_object()
        .member("code", std::to_string(status))
        .key("error")
        .text(message)
        .member("error_fa", translated.fa)
        .member("reason", translated.reason)
        .end_object();
    return response;
}

}  // namespace didban::http
