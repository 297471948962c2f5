#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "util/time.hpp"

namespace didban::decode {

/// A value inside a parsed message, or an absent one. It hides simdjson, which is slow to compile.
class Json {
public:
    /// Returns a member. The result is absent if this is not an object, or has no such key.
    Json operator[](std::string_view key) const;

    /// Returns the value at a JSON pointer. The result is absent if there is none.
    Json at(std::string_view pointer) const;

    /// Returns true if the value is present, even if it is null.
    bool exists() const { return handle_[0] != 0; }
    /// Returns true if the value is absent, null, or text that is only white space.
    bool is_blank() const;
    bool is_object() const;
    bool is_array() const;

    /// Returns the string, or nothing if the value has another type.
    std::optional<std::string_view> text() const;

    /// Returns a string or an integer as text, and nothing for any other type.
    std::optional<std::string> label() const;

    /// Returns a number, also from text that holds one. Returns nothing for anything else.
    std::optional<double> try_number() const;

    /// Returns nothing for a blank value. Throws InputError that mentions `name` if it is not a number.
    std::optional<double> number(std::string_view name) const;

    /// Reads true or false, also written as 1 or 0 or as text. Returns nothing for anything else.
    std::optional<bool> flag() const;

    /// Reads seconds or milliseconds since 1970, or text, which is in `zone` unless it has an offset. Returns
    /// nothing for a blank value.
    std::optional<Time> time(std::string_view zone = "UTC") const;

    /// Calls visit(key, value) for an object's members, or visit("", value) for an array's items.
    template <typename Visit>
    void for_each(Visit visit) const {
        visit_children(&visit, [](void* context, std::string_view key, Json value) {
            (*static_cast<Visit*>(context))(key, value);
        });
    }

private:
    friend struct JsonHandle;

    void visit_children(void* context, void (*visit)(void*, std::string_view, Json)) const;

    std::array<std::uintptr_t, 2> handle_{};
};

class JsonParser {
public:
    JsonParser();
    ~JsonParser();

    /// The result is valid until the next call. Throws InputError, which never quotes the text.
    Json parse(std::string_view text);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace didban::decode
