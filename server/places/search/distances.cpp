#include "places/search/distances.hpp"

#include <algorithm>
#include <optional>

#include "codes/persian.hpp"

namespace didban::places {
namespace {

/// Callers guess distances, and blocks differ in length much more than such guesses do.
constexpr double guess_error_share = 0.3;
constexpr double count_error_share = 1;
constexpr double longest_distance_m = 200'000;

/// Returns the usual distance from one place of this type to the next, or 0 for a word that is not counted.
double spacing_m(Role type) {
    switch (type) {
        case Role::alley: return 100;
        case Role::street: return 200;
        case Role::junction: return 400;
        case Role::square: return 800;
        default: return 0;
    }
}

/// Returns the digits of a number, with a point for the slash of «۱/۵».
std::string digits_of(const Word& number) {
    std::string digits;
    for (const char16_t digit : number.key) {
        if (digit == u'/') {
            digits += '.';
        } else if (digit != number_end) {
            digits += static_cast<char>(digit);
        }
    }
    return digits;
}

/// Reads the spoken forms of a count, such as «دوتا» and «دومین». Returns 0 for any other word.
double spoken_count(KeyView letters) {
    if (letters == u"یه") {
        return 1;
    }
    if (letters == u"چند" || letters == u"چندتا") {
        return 3;
    }
    if (letters.ends_with(u"تا") || letters.ends_with(u"ین")) {
        letters.remove_suffix(2);
        if (const auto found = vocabulary().find(letters); found != vocabulary().end()) {
            return found->second.number;
        }
    }
    return 0;
}

class DistanceReader {
public:
    DistanceReader(std::string_view text, const std::vector<Word>& words, const Indexes& indexes,
                   std::size_t first)
        : text_(text), words_(words), indexes_(indexes), first_(first), next_(first) {}

    std::optional<StatedDistance> read() {
        double amount = read_amount();
        if (amount <= 0) {
            return std::nullopt;
        }
        double unit_m = 0;
        double error_share = guess_error_share;
        if (take(
                {u"کیلومتر", u"کیلومتری", u"km", u"kilometre", u"kilometres", u"kilometer", u"kilometers"})) {
            unit_m = 1000;
            amount += read_half();
        } else if (take({u"کیلو"})) {
            unit_m = 1000;
            take({u"متر", u"متری"});
        } else if (peek().role == Role::metres || peek().letters == u"m" || is_distance_adjective()) {
            unit_m = 1;
            ++next_;
        } else {
            take({u"تا"});
            // In «خیابان ۲ کوچه بعد از» and «پلاک ۲» the number belongs to the word before it.
            if (follows_owner() || !says_which_way(peek(1))) {
                return std::nullopt;
            }
            unit_m = spacing_m(peek().role);
            error_share = count_error_share;
            ++next_;
        }
        const double metres = amount * unit_m;
        if (metres <= 0 || metres > longest_distance_m) {
            return std::nullopt;
        }
        const Role direction = read_direction();
        return StatedDistance{first_, next_, metres, metres * error_share, direction};
    }

private:
    /// Returns a word with no letters past the end of this part of the address.
    const Word& peek(std::size_t ahead = 0) const {
        static const Word none;
        for (std::size_t word = next_; word <= next_ + ahead; ++word) {
            if (word >= words_.size() || (word > first_ && words_[word].follows_break)) {
                return none;
            }
        }
        return words_[next_ + ahead];
    }

    bool take(std::initializer_list<KeyView> choices) {
        if (std::ranges::find(choices, KeyView(peek().letters)) == choices.end()) {
            return false;
        }
        ++next_;
        return true;
    }

    double read_half() {
        if (peek().role != Role::conjunction || peek(1).letters != u"نیم") {
            return 0;
        }
        next_ += 2;
        return 0.5;
    }

    /// A decimal point and a thousands mark each cut a number into two words.
    double read_number() {
        if (peek().role != Role::number) {
            return 0;
        }
        std::string digits = digits_of(words_[next_++]);
        if (next_ == words_.size() || words_[next_].role != Role::number) {
            return parse_decimal(digits).value_or(0);
        }
        const Word& rest = words_[next_];
        const std::size_t mark_begin = words_[next_ - 1].end;
        const std::string_view mark = text_.substr(mark_begin, rest.begin - mark_begin);
        // The key has lost its leading zeros.
        const std::size_t length = letters_of(text_.substr(rest.begin, rest.end - rest.begin)).size();
        std::string more = digits_of(rest);
        more.insert(0, length - std::min(length, more.size()), '0');
        if (mark == "." || mark == "٫") {
            digits += "." + more;
            ++next_;
        } else if ((mark == "," || mark == "٬") && length == 3 && digits.size() == 1) {
            digits += more;
            ++next_;
        }
        return parse_decimal(digits).value_or(0);
    }

    double read_amount() {
        if (take({u"نیم"})) {
            return 0.5;
        }
        if (const double count = spoken_count(peek().letters); count > 0) {
            ++next_;
            return count;
        }
        double amount = read_number();
        if (take({u"هزار"})) {
            amount = 1000 * std::max(amount, 1.0);
            if (peek().role == Role::conjunction && peek(1).role == Role::number) {
                ++next_;
                amount += read_number();
            }
        }
        return amount + read_half();
    }

    bool follows_owner() const {
        if (first_ == 0 || words_[first_].follows_break) {
            return false;
        }
        const Role before = words_[first_ - 1].role;
        return spacing_m(before) > 0 || before == Role::house || before == Role::detail;
    }

    /// «غرب» says which way to go, but «غربی» is a part of a name.
    static bool is_compass_point(const Word& word) {
        return is_direction(word.role) && !word.letters.ends_with(u'ی');
    }

    static bool says_which_way(const Word& word) {
        return (word.role >= Role::before && word.role <= Role::towards) || is_compass_point(word) ||
               word.letters == u"جلوتر";
    }

    /// «۳۰ متری» is a distance in «۳۰ متری غرب حافظ», but many streets are named after their width.
    bool is_distance_adjective() const {
        if (peek().letters != u"متری" || follows_owner() || peek(1).letters.empty()) {
            return false;
        }
        const Key name = words_[next_ - 1].key + peek().key;
        return is_compass_point(peek(1)) || std::ranges::all_of(indexes_, [&](const auto& index) {
                   return index->keys().narrow(index->keys().all(), 0, name).empty();
               });
    }

    Role read_direction() {
        std::size_t ahead = 0;
        while (peek(ahead).role == Role::filler || peek(ahead).role == Role::towards) {
            ++ahead;
        }
        if (!is_compass_point(peek(ahead))) {
            take({u"جلوتر"});
            return Role::name;
        }
        next_ += ahead + 1;
        return words_[next_ - 1].role;
    }

    std::string_view text_;
    const std::vector<Word>& words_;
    const Indexes& indexes_;
    std::size_t first_;
    std::size_t next_;
};

}  // namespace

std::vector<StatedDistance> take_distances(std::string_view text, std::vector<Word>& words,
                                           const Indexes& indexes) {
    std::vector<StatedDistance> distances;
    for (std::size_t first = 0; first < words.size();) {
        const std::optional<StatedDistance> distance = DistanceReader(text, words, indexes, first).read();
        if (!distance) {
            ++first;
            continue;
        }
        for (; first < distance->end; ++first) {
            words[first].role = Role::metres;
        }
        // The next name is what the distance is measured from, even with no word of relation.
        words[first - 1].role = Role::at;
        distances.push_back(*distance);
    }
    return distances;
}

}  // namespace didban::places
