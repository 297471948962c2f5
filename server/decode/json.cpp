#include "decode/json.hpp"

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "decode/decoder.hpp"

namespace didban {
namespace {

bool is_blank(Json value) {
    std::string_view text;
    return value.is_null() || (value.get(text) == simdjson::SUCCESS && trim(text).empty());
}

}  // namespace

JsonParser::JsonParser() {
    // simdjson counts the document itself as a level.
    if (parser_.allocate(max_message_bytes, max_json_depth + 1) != simdjson::SUCCESS) {
        fail("out of memory");
    }
}

Json JsonParser::parse(std::string_view text) {
    text.remove_prefix(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    // Firmware written in C often sends the terminator too.
    text.remove_suffix(text.ends_with('\0') ? 1 : 0);
    Json root;
    const simdjson::error_code error = parser_.parse(text.data(), text.size()).get(root);
    if (error == simdjson::DEPTH_ERROR) {
        refuse("the JSON is nested deeper than {} levels", max_json_depth);
    }
    if (error != simdjson::SUCCESS) {
        refuse("not valid JSON: {}", simdjson::error_message(error));
    }
    return root;
}

std::optional<double> json_number(Json value, std::string_view name) {
    if (double number = 0; value.get(number) == simdjson::SUCCESS) {
        return number;
    }
    if (is_blank(value)) {
        return std::nullopt;
    }
    std::string_view text;
    const auto number = value.get(text) == simdjson::SUCCESS ? parse_decimal(text) : std::nullopt;
    if (!number) {
        refuse("{} is {}, which is not a number", name, printable(simdjson::minify(value), 40));
    }
    return number;
}

std::optional<Time> json_time(Json value) {
    if (is_blank(value)) {
        return std::nullopt;
    }
    if (std::string_view text; value.get(text) == simdjson::SUCCESS) {
        const TypedTime typed = parse_time(text, "UTC");
        if (!typed.has_clock) {
            refuse("time '{}' has no time of day", printable(text));
        }
        return typed.time;
    }
    return from_epoch_number(*json_number(value, "time"));
}

}  // namespace didban
