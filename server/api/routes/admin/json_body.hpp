#pragma once

#include <optional>
#include <string>
#include <vector>

#include "http/message.hpp"
#include "util/value.hpp"

namespace didban::api {

/// The JSON object that a request carries. Every call throws InputError for a member that does not suit it.
class JsonBody {
public:
    /// `names` are all the members that the object may have.
    JsonBody(const http::Request& request, const std::vector<std::string>& names);

    std::optional<std::string> text(std::string_view name) const;
    std::string required(std::string_view name) const;
    /// A missing member is false.
    bool flag(std::string_view name) const;
    /// A missing member is an empty list.
    std::vector<std::string> list(std::string_view name) const;

private:
    Properties values_;
};

/// Returns a JSON response that no browser keeps, because it may hold a secret.
http::Response private_reply(std::string json, int status = 200);

/// Returns such a response with one member, which lists the rows.
http::Response private_list(std::string_view name, const std::vector<Properties>& rows);

/// Reads a whole number from the query, or returns `usual`. Throws InputError if it is above `most`.
std::size_t count_parameter(const http::Request& request, std::string_view name, std::size_t usual,
                            std::size_t most);

}  // namespace didban::api
