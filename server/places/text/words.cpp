#include "places/text/words.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

struct Character {
    enum Class : std::uint8_t { ignored, letter, digit, slash, space, part_break };

    Class type = ignored;
    /// A ligature stands for several letters.
    Key folded;
};

/// The character must be well formed.
char32_t code_point(std::string_view character) {
    char32_t code = static_cast<unsigned char>(character[0]);
    if (character.size() > 1) {
        code &= 0x7fU >> character.size();
    }
    for (const char byte : character.substr(1)) {
        code = code << 6 | (static_cast<unsigned char>(byte) & 0x3fU);
    }
    return code;
}

char16_t without_accent(char32_t letter) {
    constexpr std::u32string_view accented = U"àáâäāçèéêëēìíîïīñòóôöōùúûüūšž";
    constexpr KeyView plain = u"aaaaaceeeeeiiiiinooooouuuuusz";
    const std::size_t found = accented.find(letter);
    return found == std::u32string_view::npos ? static_cast<char16_t>(letter) : plain[found];
}

Character classify(std::string_view character) {
    if (character == "\u200c" || character == "\u200b") {
        return {Character::space};
    }
    const std::string plain = normalize(character);
    if (plain.empty() || plain == "ء" || plain == "'" || plain == "’") {
        return {Character::ignored};
    }
    if (character == "\n" || plain.find_first_of(",;()[]|") != std::string::npos) {
        return {Character::part_break};
    }
    const std::string key = search_key(character);
    if (key.empty()) {
        return {plain == "/" ? Character::slash : Character::space};
    }
    Character made{all_digits(key) ? Character::digit : Character::letter};
    for (std::string_view rest = key; !rest.empty(); rest.remove_prefix(utf8_length(rest))) {
        made.folded += without_accent(code_point(rest.substr(0, utf8_length(rest))));
    }
    return made;
}

/// ICU is slow for a whole country's names, so its answers for Latin and Persian letters are kept in a table.
const std::vector<Character>& common_characters() {
    static const std::vector<Character> table = [] {
        std::vector<Character> made;
        for (int code = 0; code < 0x700; ++code) {
            if (code < 0x80) {
                made.push_back(classify(std::string(1, static_cast<char>(code))));
            } else {
                made.push_back(classify(std::string{static_cast<char>(0xc0 | code >> 6),
                                                    static_cast<char>(0x80 | (code & 0x3f))}));
            }
        }
        return made;
    }();
    return table;
}

/// Cuts the text into runs of letters and runs of digits. A slash between digits stays, as in «۱۲/۱».
std::vector<Word> split_runs(std::string_view text) {
    const std::vector<Character>& common = common_characters();
    std::vector<Word> runs;
    Character::Class previous = Character::space;
    bool has_break = false;
    Character rare;
    for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end) {
        const std::size_t length = utf8_length(text.substr(begin));
        end = begin + std::max<std::size_t>(length, 1);
        if (length == 0) {
            continue;
        }
        const char32_t code = code_point(text.substr(begin, length));
        if (code >= common.size()) {
            rare = classify(text.substr(begin, length));
        }
        const Character& character = code < common.size() ? common[code] : rare;
        if (character.type == Character::digit && previous == Character::slash) {
            runs.back().letters += u'/';
            previous = Character::digit;
        }
        if (character.type == Character::letter || character.type == Character::digit) {
            if (character.type != previous) {
                runs.push_back({.role = character.type == Character::digit ? Role::number : Role::name,
                                .follows_break = has_break,
                                .begin = begin});
            }
            runs.back().letters += character.folded;
            runs.back().end = end;
            has_break = false;
        }
        has_break |= character.type == Character::part_break;
        if (character.type == Character::slash && previous != Character::digit) {
            previous = Character::space;
        } else if (character.type != Character::ignored) {
            previous = character.type;
        }
    }
    return runs;
}

/// Finds the longest phrase of the vocabulary that starts at a run. Returns how many runs it takes.
std::size_t find_phrase(const std::vector<Word>& runs, std::size_t first, Meaning& meaning) {
    std::size_t count = 0;
    Key phrase;
    for (std::size_t last = first; last < runs.size() && (last == first || !runs[last].follows_break);
         ++last) {
        phrase += runs[last].letters;
        const auto found = vocabulary().lower_bound(phrase);
        if (found == vocabulary().end() || !found->first.starts_with(phrase)) {
            break;
        }
        if (found->first == phrase) {
            meaning = found->second;
            count = last - first + 1;
        }
    }
    return count;
}

bool is_ordinal_ending(const Word& digits, const Word& next) {
    const Key& ending = next.letters;
    return ending == u"ام" ||
           (digits.end == next.begin &&
            (ending == u"م" || ending == u"st" || ending == u"nd" || ending == u"rd" || ending == u"th"));
}

}  // namespace

std::vector<Word> split_words(std::string_view text) {
    const std::vector<Word> runs = split_runs(text);
    std::vector<Word> words;
    words.reserve(runs.size());
    for (std::size_t next = 0; next < runs.size();) {
        Word word = runs[next];
        Meaning meaning{word.role};
        const std::size_t end = next + std::max<std::size_t>(find_phrase(runs, next, meaning), 1);
        for (++next; next < end; ++next) {
            word.letters += runs[next].letters;
            word.end = runs[next].end;
        }
        word.role = meaning.role;
        word.key = word.letters;
        if (meaning.number > 0) {
            const std::string digits = std::to_string(meaning.number);
            word.key = Key(digits.begin(), digits.end()) + number_end;
        } else if (word.role == Role::number) {
            word.key.erase(0, std::min(word.key.find_first_not_of(u'0'), word.key.size() - 1));
            word.key += number_end;
            word.letters = word.key;
            if (next < runs.size() && is_ordinal_ending(word, runs[next])) {
                word.end = runs[next++].end;
            }
        }
        words.push_back(std::move(word));
    }
    return words;
}

Key letters_of(std::string_view text) {
    Key letters;
    for (const Word& run : split_runs(text)) {
        letters += run.letters;
    }
    return letters;
}

Key street_key(std::string_view name) {
    Key key;
    for (const Word& word : split_words(name)) {
        if (word.role != Role::street && word.role != Role::alley && word.role != Role::title) {
            key += word.key;
        }
    }
    return key.empty() ? letters_of(name) : key;
}

}  // namespace didban::places
