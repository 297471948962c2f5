#pragma once

#include <string>
#include <string_view>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {

/// A list for a warning, which names its first items and counts the rest. It has no words of its own, so it
/// suits a message in any language.
class ShortList {
public:
    void add(std::string_view item) {
        if (++count_ <= most_named) {
            text_ += fmt::format("{}{}", text_.empty() ? "" : ", ", printable(item, 100));
        }
    }

    void add(std::size_t row) { add(std::to_string(row)); }
    void add(std::size_t row, std::string_view detail) {
        add(fmt::format("{} ({})", row, printable(detail, 60)));
    }

    bool empty() const { return count_ == 0; }

    std::string text() const {
        return count_ > most_named ? fmt::format("{} (+{})", text_, count_ - most_named) : text_;
    }

private:
    static constexpr std::size_t most_named = 20;

    std::string text_;
    std::size_t count_ = 0;
};

}  // namespace didban::files
