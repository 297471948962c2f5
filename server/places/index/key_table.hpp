#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "places/text/vocabulary.hpp"

namespace didban::places {

/// The keys of all names in sorted order. Keys that start alike stand together, so the table can be walked
/// letter by letter like a tree.
class KeyTable {
public:
    /// Says that a key is a name of a place, or some words of one.
    struct Entry {
        std::uint32_t offset = 0;
        std::uint32_t place = 0;
        std::uint8_t length = 0;
        /// How well the key stands for the whole name, in percent.
        std::uint8_t quality = 0;
    };

    using Range = std::span<const Entry>;

    /// Keeps letters that entries can then point into, and returns their offset.
    std::uint32_t add_letters(KeyView letters);
    void add(Entry entry) { entries_.push_back(entry); }

    /// Must be called after the last add() and before any search.
    void sort();

    Range all() const { return entries_; }
    KeyView key(const Entry& entry) const { return {letters_.data() + entry.offset, entry.length}; }

    /// Of keys that share their first `depth` letters, returns those that go on with `letters`.
    Range narrow(Range range, std::size_t depth, KeyView letters) const;

    /// Of keys that share their first `depth` letters, returns those that end there.
    static Range ending_at(Range range, std::size_t depth);

private:
    Key letters_;
    std::vector<Entry> entries_;
};

}  // namespace didban::places
