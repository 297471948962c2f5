#include "registry/person.hpp"

#include <algorithm>
#include <array>

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

constexpr std::size_t number_length = 5;
constexpr std::size_t most_person_text_bytes = 200;

struct Rank {
    std::string_view name;
    std::string_view letter;
};

/// The standard puts its nine ranks under three letters.
constexpr std::array<Rank, 9> named_ranks{{{"preliminary", "B"},
                                           {"basic", "B"},
                                           {"full_basic", "B"},
                                           {"senior", "I"},
                                           {"full_senior", "I"},
                                           {"expert", "I"},
                                           {"full_expert", "P"},
                                           {"advanced", "P"},
                                           {"full_advanced", "P"}}};

/// A letter alone gives a rank with no name, and blank text gives neither.
Rank read_rank(std::string_view typed) {
    const std::string key = search_key(typed);
    if (key.empty()) {
        return {};
    }
    for (const Rank& rank : named_ranks) {
        if (key == search_key(rank.name) || key == search_key(term("named_rank", rank.name).fa)) {
            return rank;
        }
        if (key == search_key(rank.letter)) {
            return {"", rank.letter};
        }
    }
    std::vector<std::string> names;
    std::ranges::transform(named_ranks, std::back_inserter(names),
                           [](const Rank& rank) { return std::string(rank.name); });
    refuse("there is no rank '{}'; the ranks are {}", printable(typed), join(names, ", "));
}

std::string checked_person_text(const std::string& typed, std::string_view field) {
    std::string text(trim(typed));
    if (printable(text, most_person_text_bytes) != text) {
        refuse("a person's {} is one line of at most {} bytes", field, most_person_text_bytes);
    }
    return text;
}

}  // namespace

Properties Person::properties() const {
    return {{"layer", "personnel"},        {"code", code},
            {"retired", retired},          {"name", text_or_null(name)},
            {"rank", code.substr(0, 1)},   {"named_rank", text_or_null(named_rank)},
            {"phone", text_or_null(phone)}};
}

TypedPersonnelCode read_personnel_code(std::string_view typed, const Standards& standards) {
    const std::string text(trim(normalize(typed)));
    const bool has_no_letter = text.size() == number_length && all_digits(text);
    // The digits are checked under any one of the letters, since the rules for them are the same.
    const Code code = parse_code(has_no_letter ? "B" + text : text, standards);
    if (code.kind != CodeKind::ems_personnel) {
        refuse("{} is not a personnel code such as P52128", code.text);
    }
    return {has_no_letter ? "" : code.text.substr(0, 1), personnel_number(code.text)};
}

Person edited(Person person, const PersonEdit& edit, const Standards& standards) {
    TypedPersonnelCode code{.number = personnel_number(person.code)};
    if (edit.code && !trim(*edit.code).empty()) {
        code = read_personnel_code(*edit.code, standards);
    }
    if (code.number.empty()) {
        refuse("give the personnel code");
    }
    if (!person.code.empty() && code.number != personnel_number(person.code)) {
        refuse("the five digits stay with a person for good; only the rank letter can change");
    }
    const Rank rank = read_rank(edit.rank.value_or(""));
    if (!code.letter.empty() && !rank.letter.empty() && code.letter != rank.letter) {
        refuse("the rank '{}' goes with the letter {}, but the code has {}",
               printable(edit.rank.value_or("")), rank.letter, code.letter);
    }
    const std::string old_letter = person.code.substr(0, 1);
    if (code.letter.empty()) {
        code.letter = rank.letter.empty() ? old_letter : rank.letter;
    }
    if (code.letter.empty()) {
        refuse("{} has no rank; put B, I or P before it, or give the rank's name", code.number);
    }
    // A letter alone says nothing against the named rank, unless it is a new letter.
    const bool is_letter_alone = rank.name.empty() && !rank.letter.empty();
    if ((edit.rank && !is_letter_alone) || code.letter != old_letter) {
        person.named_rank = rank.name;
    }
    person.code = code.letter + code.number;
    person.name = checked_person_text(edit.name.value_or(person.name), "name");
    person.phone = checked_person_text(edit.phone.value_or(person.phone), "phone");
    return person;
}

bool matches_person(const Person& person, std::string_view text) {
    std::string key = search_key(text);
    // A whole code finds its person under any rank letter.
    if (key.size() == number_length + 1 && all_digits(key.substr(1))) {
        key.erase(0, 1);
    }
    if (search_key(person.code).find(key) != std::string::npos) {
        return true;
    }
    const std::string name = search_key(person.name);
    const std::string words = normalize(text);
    return std::ranges::all_of(split(words, ' '), [&](std::string_view word) {
        return name.find(search_key(word)) != std::string::npos;
    });
}

}  // namespace didban::registry
