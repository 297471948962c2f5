#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "util/time.hpp"

namespace didban::decode {

/// An NMEA 0183 sentence whose checksum is right. It points into the line that held it.
class Sentence {
public:
    /// `text` runs from the '$' or '!' to the checksum, and `prefix` is what stood before it on the line: a
    /// tag block, or a logger's own notes. Throws InputError.
    Sentence(std::string_view prefix, std::string_view text);

    /// Returns the type without the talker, such as "RMC". It is empty for a maker's own sentence.
    std::string_view type() const { return type_; }
    bool is_ais() const { return type_ == "VDM" || type_ == "VDO"; }

    /// Returns a field, or empty text past the last one. Field 0 is the address.
    std::string_view operator[](std::size_t field) const { return field < size_ ? fields_[field] : ""; }
    std::size_t size() const { return size_; }

    std::optional<Time> tag_time() const { return tag_time_; }
    /// Returns the number that the sentences of a tag group share, or empty text.
    std::string_view tag_group() const { return tag_group_; }

private:
    void read_tag_block(std::string_view block);

    std::array<std::string_view, 16> fields_;
    std::size_t size_ = 0;
    std::string_view type_;
    std::optional<Time> tag_time_;
    std::string_view tag_group_;
};

/// Returns the place of the next '$' or '!' from `from` on, or the line's size if there is none.
std::size_t sentence_start(std::string_view line, std::size_t from);

/// Reads one to nine digits. Returns nothing for any other text.
std::optional<int> parse_digits(std::string_view text);

/// Reads digits with an optional sign and fraction, but no exponent. Returns nothing for any other text.
std::optional<double> parse_plain_number(std::string_view text);

}  // namespace didban::decode
