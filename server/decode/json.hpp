#pragma once

// For this folder's sources only: simdjson is slow to compile.
#include <simdjson.h>

#include <optional>
#include <string_view>

#include "core/time.hpp"

namespace didban {

using Json = simdjson::dom::element;

class JsonParser {
public:
    JsonParser();

    /// Valid until the next call. Throws InputError.
    Json parse(std::string_view text);

private:
    simdjson::dom::parser parser_;
};

/// A number, or text that holds one. Empty for null and "". Throws InputError that mentions `name`.
std::optional<double> json_number(Json value, std::string_view name);

/// Seconds or milliseconds since 1970, or text; UTC unless it says otherwise. Empty for null and "".
std::optional<Time> json_time(Json value);

}  // namespace didban
