#pragma once

// Include this header only where speed needs it, because simdjson is slow to compile.
#include <simdjson.h>

#include <bit>

#include "decode/json/json.hpp"

namespace didban::decode {

/// Converts between Json and simdjson's element, which is a pointer to its document and a place in it. That
/// pointer is never null.
struct JsonHandle {
    static Json wrap(simdjson::dom::element value) {
        Json json;
        json.handle_ = std::bit_cast<decltype(json.handle_)>(value);
        return json;
    }

    static Json wrap(simdjson::simdjson_result<simdjson::dom::element> result) {
        simdjson::dom::element value;
        return std::move(result).get(value) == simdjson::SUCCESS ? wrap(value) : Json();
    }

    static simdjson::dom::element unwrap(Json json) {
        return std::bit_cast<simdjson::dom::element>(json.handle_);
    }

    template <typename T>
    static std::optional<T> as(Json json) {
        T value{};
        return json.exists() && unwrap(json).get(value) == simdjson::SUCCESS ? std::optional(value)
                                                                             : std::nullopt;
    }
};

}  // namespace didban::decode
