#include "util/json_writer.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "util/text.hpp"

namespace didban {
namespace {

template <typename Number>
void append_number(std::string& out, Number number) {
    std::array<char, 32> text;
    out.append(text.data(), std::to_chars(text.begin(), text.end(), number).ptr);
}

/// Writes value / 10^decimals with no trailing zeros beyond the first decimal.
void append_fixed(std::string& out, std::int64_t value, int decimals) {
    std::array<char, 32> text;
    char* first = text.end();
    std::uint64_t rest = std::abs(value);
    for (; decimals > 1 && rest % 10 == 0; --decimals) {
        rest /= 10;
    }
    for (; decimals >= 0 || rest > 0; rest /= 10) {
        *--first = static_cast<char>('0' + rest % 10);
        if (--decimals == 0) {
            *--first = '.';
        }
    }
    if (value < 0) {
        *--first = '-';
    }
    out.append(first, text.end());
}

void append_real(std::string& out, double value) {
    if (!std::isfinite(value)) {
        out += "null";
        return;
    }
    // Most reals here have two decimals at most, and this path is three times as fast.
    if (const double hundredths = std::nearbyint(value * 100);
        std::abs(value) < 1e9 && hundredths / 100 == value) {
        append_fixed(out, static_cast<std::int64_t>(hundredths), 2);
        return;
    }
    const std::size_t start = out.size();
    append_number(out, value);
    if (out.find_first_of(".e", start) == std::string::npos) {
        out += ".0";
    }
}

void append_string(std::string& out, std::string_view text) {
    out += '"';
    std::size_t plain = 0;
    while (plain < text.size()) {
        const auto byte = static_cast<unsigned char>(text[plain]);
        // Persian letters take two bytes. They are common, so they are recognised here without calling
        // utf8_length().
        const bool is_pair =
            byte >= 0xc2 && byte < 0xe0 && plain + 1 < text.size() && (text[plain + 1] & 0xc0) == 0x80;
        std::size_t length = 1;
        if (byte >= 0x80) {
            length = is_pair ? 2 : utf8_length(text.substr(plain));
        }
        if (length != 0 && byte >= 0x20 && byte != '"' && byte != '\\') {
            plain += length;
            continue;
        }
        out += text.substr(0, plain);
        if (byte == '"' || byte == '\\') {
            out += {'\\', static_cast<char>(byte)};
        } else {
            out += fmt::format("\\u{:04x}", length == 0 ? 0xfffd : byte);
        }
        text.remove_prefix(plain + 1);
        plain = 0;
    }
    out += text;
    out += '"';
}

}  // namespace

void JsonWriter::separate() {
    if (after_value_) {
        out_ += ',';
    }
    after_value_ = true;
}

JsonWriter& JsonWriter::open(char bracket) {
    separate();
    out_ += bracket;
    after_value_ = false;
    return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
    out_ += bracket;
    after_value_ = true;
    return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
    text(name);
    out_ += ':';
    after_value_ = false;
    return *this;
}

JsonWriter& JsonWriter::text(std::string_view text) {
    separate();
    append_string(out_, text);
    return *this;
}

JsonWriter& JsonWriter::value(const Value& value) {
    separate();
    if (const auto* real = std::get_if<double>(&value)) {
        append_real(out_, *real);
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        append_string(out_, *text);
    } else if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        append_number(out_, *integer);
    } else if (const auto* time = std::get_if<Time>(&value)) {
        out_ += '"';
        append_rfc3339(out_, *time);
        out_ += '"';
    } else if (const auto* flag = std::get_if<bool>(&value)) {
        out_ += *flag ? "true" : "false";
    } else {
        out_ += "null";
    }
    return *this;
}

JsonWriter& JsonWriter::fixed_point(std::int64_t value, int decimals) {
    separate();
    append_fixed(out_, value, decimals);
    after_value_ = true;
    return *this;
}

JsonWriter& JsonWriter::members(const Properties& properties) {
    for (const auto& [name, held] : properties) {
        member(name, held);
    }
    return *this;
}

JsonWriter& JsonWriter::encoded(std::string_view json) {
    if (!json.empty()) {
        separate();
        out_ += json;
    }
    return *this;
}

JsonWriter& JsonWriter::encoded_key(std::string_view json) {
    encoded(json);
    after_value_ = false;
    return *this;
}

std::string to_json(const Properties& properties) {
    std::string json;
    JsonWriter(json).object(properties);
    return json;
}

}  // namespace didban
