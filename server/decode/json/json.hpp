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
    /// Absent if this is no object, or has no such key.
    Json operator[](std::string_view key) const;

    /// By a JSON pointer; absent if it leads nowhere.
    Json at(std::string_view pointer) const;

    /// True for null too.
    bool exists() const { return handle_[0] != 0; }
    /// Absent, null, or text that is only white space.
    bool is_blank() const;
    bool is_object() const;
    bool is_array() const;

    /// Empty for anything but a string.
    std::optional<std::string_view> text() const;

    /// A string or an integer, as text. Empty for anything else.
    std::optional<std::string> label() const;

    /// A number, or text that holds one. Empty for anything else.
    std::optional<double> try_number() const;

    /// Empty when blank. Throws InputError that mentions `name` for what is no number.
    std::optional<double> number(std::string_view name) const;

    /// True or false, also as 1 or 0 and as text. Empty for anything else.
    std::optional<bool> flag() const;

    /// Seconds or milliseconds since 1970, or text, in `zone` unless it has an offset. Empty when blank.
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

    /// Valid until the next call. Throws InputError, which never quotes the text.
    Json parse(std::string_view text);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace didban::decode
