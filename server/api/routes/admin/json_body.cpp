#include "api/routes/admin/json_body.hpp"

#include <algorithm>

#include "decode/json/request.hpp"
#include "http/encoding.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {

JsonBody::JsonBody(const http::Request& request, const std::vector<std::string>& names) {
    // A form on another site cannot send this type without the browser asking first.
    if (http::media_type(request) != "application/json") {
        refuse("send Content-Type: application/json");
    }
    values_ = decode::parse_json_request(request.body).values;
    for (const auto& [name, value] : values_) {
        if (std::ranges::count(names, name) == 0) {
            refuse("'{}' is not known here", printable(name));
        }
    }
}

std::optional<std::string> JsonBody::text(std::string_view name) const {
    const Value& value = lookup(values_, name);
    if (is_null(value)) {
        return std::nullopt;
    }
    return to_text(value);
}

std::string JsonBody::required(std::string_view name) const {
    const std::optional<std::string> value = text(name);
    if (!value) {
        refuse("the parameter '{}' is missing", name);
    }
    return *value;
}

bool JsonBody::flag(std::string_view name) const {
    const Value& value = lookup(values_, name);
    if (!is_null(value) && !std::holds_alternative<bool>(value)) {
        refuse("the parameter '{}' cannot be '{}'", name, printable(to_text(value)));
    }
    return value == Value(true);
}

std::vector<std::string> JsonBody::list(std::string_view name) const {
    const std::string joined = text(name).value_or("");
    std::vector<std::string> items;
    for (const std::string_view item : split(joined, ';')) {
        if (!trim(item).empty()) {
            items.emplace_back(trim(item));
        }
    }
    return items;
}

http::Response private_reply(std::string json, int status) {
    return {.status = status, .headers = {{"Cache-Control", "no-store"}}, .body = std::move(json)};
}

http::Response private_list(std::string_view name, const std::vector<Properties>& rows) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key(name).begin_array();
    for (const Properties& row : rows) {
        json.object(row);
    }
    json.end_array().end_object();
    return private_reply(std::move(text));
}

std::size_t count_parameter(const http::Request& request, std::string_view name, std::size_t usual,
                            std::size_t most) {
    const std::optional<std::string> typed = request.parameter(name);
    if (!typed) {
        return usual;
    }
    const std::optional<std::int64_t> number = whole_number(*typed);
    if (!number || static_cast<std::size_t>(*number) > most) {
        refuse("'{}' must be a whole number of at most {}", name, most);
    }
    return *number;
}

}  // namespace didban::api
