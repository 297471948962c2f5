#include "places/index/spellings.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

#include "places/text/words.hpp"

namespace didban::places {
namespace {

using Range = KeyTable::Range;

bool is_part_of_number(char16_t letter) {
    return (letter >= u'0' && letter <= u'9') || letter == number_end || letter == u'/';
}

/// Typed letters, and the Persian letters that they may stand for. A space stands for no letter at all,
/// because Persian does not write short vowels.
struct Sound {
    KeyView typed;
    KeyView persian;
};

constexpr std::array<Sound, 55> sounds{{
    {u"a", u" اعه"}, {u"aa", u"ا"},   {u"e", u" اعه"}, {u"ee", u"ی"},  {u"i", u"یع"},  {u"ie", u"ی"},
    {u"o", u" واع"}, {u"oo", u"و"},   {u"ou", u"و"},   {u"ow", u"و"},  {u"u", u" وا"}, {u"y", u"ی"},
    {u"b", u"ب"},    {u"c", u"کس"},   {u"ch", u"چ"},   {u"d", u"د"},   {u"f", u"ف"},   {u"g", u"گق"},
    {u"gh", u"قغ"},  {u"h", u"هح"},   {u"j", u"جژ"},   {u"k", u"ک"},   {u"kh", u"خ"},  {u"l", u"ل"},
    {u"m", u"م"},    {u"n", u"ن"},    {u"p", u"پ"},    {u"ph", u"ف"},  {u"q", u"قغ"},  {u"r", u"ر"},
    {u"s", u"سصث"},  {u"sh", u"ش"},   {u"t", u"تط"},   {u"th", u"تث"}, {u"v", u"و"},   {u"w", u"و"},
    {u"x", u"خ"},    {u"z", u"زذضظ"}, {u"zh", u"ژ"},   {u"ei", u"ی"},  {u"س", u"صث"},  {u"ص", u"سث"},
    {u"ث", u"سص"},   {u"ز", u"ذضظ"},  {u"ذ", u"زضظ"},  {u"ض", u"زذظ"}, {u"ظ", u"زذض"}, {u"ت", u"ط"},
    {u"ط", u"ت"},    {u"ق", u"غ"},    {u"غ", u"ق"},    {u"ه", u"ح"},   {u"ح", u"ه"},   {u"ا", u"ع"},
    {u"ع", u"ا"},
}};

/// Follows every way of reading the text that the table has keys for.
class SoundSearch {
public:
    SoundSearch(const KeyTable& table, KeyView typed, bool is_prefix)
        : table_(table), typed_(typed), is_prefix_(is_prefix) {}

    std::vector<Range> run() {
        walk(table_.all(), 0, 0, false);
        return std::move(found_);
    }

private:
    /// Long runs of vowels can be read in very many ways.
    static constexpr std::size_t most_steps = 2000;

    void walk(Range range, std::size_t depth, std::size_t read, bool after_silent) {
        if (range.empty() || visited_.size() >= most_steps ||
            !visited_.emplace(range.data(), depth, read).second) {
            return;
        }
        const auto follow = [&](char16_t letter, std::size_t length) {
            walk(table_.narrow(range, depth, {&letter, 1}), depth + 1, read + length, length == 0);
        };
        const KeyView rest = typed_.substr(read);
        if (rest.empty()) {
            const Range keys = is_prefix_ ? range : KeyTable::ending_at(range, depth);
            if (!keys.empty() && depth > 1) {
                found_.push_back(keys);
            }
        } else if (rest[0] < u'a' || rest[0] > u'z') {
            follow(rest[0], 1);
        } else if (read > 0 && rest[0] == typed_[read - 1]) {
            // Persian writes a doubled consonant once.
            walk(range, depth, read + 1, false);
        }
        for (const Sound& sound : sounds) {
            if (!rest.starts_with(sound.typed)) {
                continue;
            }
            for (const char16_t letter : sound.persian) {
                if (letter != u' ') {
                    follow(letter, sound.typed.size());
                } else if (read > 0) {
                    walk(range, depth, read + 1, false);
                }
            }
        }
        if (!after_silent && typed_[0] <= u'z') {
            for (const char16_t letter : unwritten_letters(read)) {
                follow(letter, 0);
            }
        }
    }

    /// The Persian letters that a Latin spelling may leave out here, as in "saadi", "iran" and "bahai".
    KeyView unwritten_letters(std::size_t read) const {
        const KeyView rest = typed_.substr(read);
        if (rest.starts_with(u'i') || rest.starts_with(u"ee")) {
            return u"عای";
        }
        if (rest.starts_with(u'o') || rest.starts_with(u'u') || rest.starts_with(u"ll")) {
            return u"عا";
        }
        return typed_.substr(0, read).ends_with(u"kh") ? u"عو" : u"ع";
    }

    const KeyTable& table_;
    KeyView typed_;
    bool is_prefix_;
    std::set<std::tuple<const KeyTable::Entry*, std::size_t, std::size_t>> visited_;
    std::vector<Range> found_;
};

}  // namespace

std::vector<Range> keys_with_typo(const KeyTable& table, KeyView typed, bool is_prefix) {
    std::vector<Range> found;
    const auto finish = [&](Range range, std::size_t depth, KeyView rest) {
        range = table.narrow(range, depth, rest);
        if (!is_prefix) {
            range = KeyTable::ending_at(range, depth + rest.size());
        }
        if (!range.empty()) {
            found.push_back(range);
        }
    };
    // `range` holds the keys that agree with the text up to the place of the typo.
    Range range = table.all();
    for (std::size_t depth = 0; depth <= typed.size() && !range.empty(); ++depth) {
        const KeyView rest = typed.substr(depth);
        const bool may_change = !rest.empty() && !is_part_of_number(rest[0]);
        if (may_change) {
            finish(range, depth, rest.substr(1));
        }
        if (may_change && rest.size() > 1 && !is_part_of_number(rest[1])) {
            finish(range, depth, Key{rest[1], rest[0]}.append(rest.substr(2)));
        }
        for (Range left = range.subspan(KeyTable::ending_at(range, depth).size()); !left.empty();) {
            const KeyView letter = table.key(left.front()).substr(depth, 1);
            const Range branch = table.narrow(left, depth, letter);
            left = left.subspan(branch.size());
            if (is_part_of_number(letter[0])) {
                continue;
            }
            finish(branch, depth + 1, rest);
            if (may_change && letter[0] != rest[0]) {
                finish(branch, depth + 1, rest.substr(1));
            }
        }
        range = table.narrow(range, depth, rest.substr(0, 1));
    }
    return found;
}

std::vector<Range> keys_by_sound(const KeyTable& table, KeyView typed, bool is_prefix) {
    if (typed.empty()) {
        return {};
    }
    std::vector<Range> found = SoundSearch(table, typed, is_prefix).run();
    if (std::ranges::none_of(typed, [](char16_t letter) { return letter >= u'a' && letter <= u'z'; })) {
        // A short word with two other letters is another word, as «سریع» is not «ثریا».
        std::erase_if(found, [&](Range keys) {
            const KeyView key = table.key(keys.front());
            std::size_t changes = 0;
            for (std::size_t letter = 0; letter < std::min(key.size(), typed.size()); ++letter) {
                changes += static_cast<std::size_t>(key[letter] != typed[letter]);
            }
            return changes > std::max<std::size_t>(typed.size() / 3, 1);
        });
    }
    return found;
}

}  // namespace didban::places
