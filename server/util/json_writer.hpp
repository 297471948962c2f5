#pragma once

#include <concepts>
#include <string>
#include <string_view>

#include "util/value.hpp"

namespace didban {

/// Appends compact JSON to a string, placing commas and escapes.
class JsonWriter {
public:
    explicit JsonWriter(std::string& out) : out_(out) {}

    JsonWriter& begin_object() { return open('{'); }
    JsonWriter& end_object() { return close('}'); }
    JsonWriter& begin_array() { return open('['); }
    JsonWriter& end_array() { return close(']'); }

    JsonWriter& key(std::string_view name);

    /// Writes a value. A real number always has a decimal point, because some clients would otherwise take
    /// the field for an integer.
    JsonWriter& value(const Value& value);

    /// Writes a string. Broken UTF-8 becomes U+FFFD.
    JsonWriter& text(std::string_view text);

    /// Writes `value` divided by ten to the power of `decimals`, exactly.
    JsonWriter& fixed_point(std::int64_t value, int decimals);

    JsonWriter& member(std::string_view name, const Value& held) { return key(name).value(held); }
    JsonWriter& members(const Properties& properties);
    JsonWriter& object(const Properties& properties) {
        return begin_object().members(properties).end_object();
    }

    /// Appends values or members that another JsonWriter has encoded.
    JsonWriter& encoded(std::string_view json);

    /// Appends a key that another JsonWriter has encoded.
    JsonWriter& encoded_key(std::string_view json);

private:
    void separate();
    JsonWriter& open(char bracket);
    JsonWriter& close(char bracket);

    std::string& out_;
    bool after_value_ = false;
};

std::string to_json(const Properties& properties);

}  // namespace didban
