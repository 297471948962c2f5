#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace didban::decode {

/// Cuts a stream into lines of UTF-8, whatever its line endings, and whether it is in UTF-8, -16 or -32.
class LineSplitter {
public:
    /// A line longer than max_message_bytes is cut, but `visit` gets enough of it to see that it is too long.
    explicit LineSplitter(std::function<void(std::string_view)> visit) : visit_(std::move(visit)) {}

    void feed(std::string_view bytes);
    void finish();

private:
    void convert();
    void split(std::string_view text);

    std::function<void(std::string_view)> visit_;
    /// Bytes that wait for the encoding to be known, or for the rest of their character.
    std::string undecoded_;
    /// The number of bytes in a code unit. It is 0 until the encoding is known.
    std::size_t width_ = 0;
    bool big_endian_ = false;
    std::string line_;
    bool after_return_ = false;
};

}  // namespace didban::decode
