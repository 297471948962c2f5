#include "decode/json/json.hpp"

#include "codes/persian.hpp"
#include "decode/json/json_handle.hpp"
#include "decode/limits.hpp"
#include "decode/measures.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::decode {

using simdjson::SUCCESS;
using simdjson::dom::element;

Json Json::operator[](std::string_view key) const {
    return exists() ? JsonHandle::wrap(JsonHandle::unwrap(*this).at_key(key)) : Json();
}

Json Json::at(std::string_view pointer) const {
    return exists() ? JsonHandle::wrap(JsonHandle::unwrap(*this).at_pointer(pointer)) : Json();
}

bool Json::is_blank() const {
    const auto held = text();
    return held ? trim(*held).empty() : !exists() || JsonHandle::unwrap(*this).is_null();
}

bool Json::is_object() const {
    return exists() && JsonHandle::unwrap(*this).is_object();
}

bool Json::is_array() const {
    return exists() && JsonHandle::unwrap(*this).is_array();
}

std::optional<std::string_view> Json::text() const {
    return JsonHandle::as<std::string_view>(*this);
}

std::optional<std::string> Json::label() const {
    if (const auto held = text()) {
        return std::string(trim(*held));
    }
    if (const auto integer = JsonHandle::as<std::int64_t>(*this)) {
        return std::to_string(*integer);
    }
    const auto large = JsonHandle::as<std::uint64_t>(*this);
    return large ? std::optional(std::to_string(*large)) : std::nullopt;
}

std::optional<double> Json::try_number() const {
    if (const auto value = JsonHandle::as<double>(*this)) {
        return value;
    }
    const auto held = text();
    return held ? parse_decimal(*held) : std::nullopt;
}

std::optional<double> Json::number(std::string_view name) const {
    const auto value = try_number();
    if (!value && !is_blank()) {
        refuse("{} is {}, which is not a number", name,
               printable(simdjson::minify(JsonHandle::unwrap(*this)), 40));
    }
    return value;
}

std::optional<bool> Json::flag() const {
    if (const auto value = JsonHandle::as<bool>(*this)) {
        return value;
    }
    const auto held = label();
    return held ? flag_from_text(*held) : std::nullopt;
}

std::optional<Time> Json::time(std::string_view zone) const {
    const auto held = text();
    if (const auto exact = held ? parse_rfc3339(*held) : std::nullopt) {
        return exact;
    }
    if (is_blank()) {
        return std::nullopt;
    }
    return held ? time_from_text(*held, zone) : from_epoch_number(*number("time"));
}

void Json::visit_children(void* context, void (*visit)(void*, std::string_view, Json)) const {
    if (const auto object = JsonHandle::as<simdjson::dom::object>(*this)) {
        for (const auto [key, value] : *object) {
            visit(context, key, JsonHandle::wrap(value));
        }
    } else if (const auto array = JsonHandle::as<simdjson::dom::array>(*this)) {
        for (const element value : *array) {
            visit(context, "", JsonHandle::wrap(value));
        }
    }
}

struct JsonParser::State {
    simdjson::dom::parser parser;
};

JsonParser::JsonParser() : state_(std::make_unique<State>()) {
    // simdjson counts the document itself as a level, and grows its buffers when it needs to.
    if (state_->parser.allocate(4096, max_json_depth + 1) != SUCCESS) {
        fail("out of memory");
    }
}

JsonParser::~JsonParser() = default;

Json JsonParser::parse(std::string_view text) {
    text = without_padding(text);
    element root;
    const simdjson::error_code error =
        text.empty() ? simdjson::EMPTY : state_->parser.parse(text.data(), text.size()).get(root);
    if (error == simdjson::DEPTH_ERROR) {
        refuse("the JSON is nested deeper than {} levels", max_json_depth);
    }
    if (error != SUCCESS) {
        refuse("not valid JSON: {}", simdjson::error_message(error));
    }
    return JsonHandle::wrap(root);
}

}  // namespace didban::decode
