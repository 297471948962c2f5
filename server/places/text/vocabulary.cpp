#include "places/text/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "places/text/words.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

using Vocabulary = std::map<Key, Meaning, std::less<>>;

/// In the order of Role.
constexpr std::array<std::string_view, 28> role_names{
    "name",     "number",  "given_name", "title",  "street", "alley",       "square",
    "junction", "area",    "landmark",   "north",  "south",  "east",        "west",
    "at",       "between", "before",     "after",  "above",  "below",       "towards",
    "start",    "end",     "house",      "detail", "metres", "conjunction", "filler"};

/// The Persian words for a number from 1 to 999, without spaces.
Key persian_number(int number) {
    constexpr std::array<KeyView, 20> small{
        u"",   u"یک",    u"دو",     u"سه",    u"چهار",   u"پنج",    u"شش",     u"هفت",  u"هشت",  u"نه",
        u"ده", u"یازده", u"دوازده", u"سیزده", u"چهارده", u"پانزده", u"شانزده", u"هفده", u"هجده", u"نوزده"};
    constexpr std::array<KeyView, 10> tens{u"",      u"",    u"بیست",  u"سی",    u"چهل",
                                           u"پنجاه", u"شصت", u"هفتاد", u"هشتاد", u"نود"};
    constexpr std::array<KeyView, 10> hundreds{u"",      u"صد",   u"دویست", u"سیصد",  u"چهارصد",
                                               u"پانصد", u"ششصد", u"هفتصد", u"هشتصد", u"نهصد"};
    const int rest = number % 100;
    Key words;
    for (const KeyView part :
         {hundreds.at(number / 100), tens.at(rest / 10), small.at(rest < 20 ? rest : rest % 10)}) {
        if (!part.empty() && !words.empty()) {
            words += u'و';
        }
        words += part;
    }
    return words;
}

Key persian_ordinal(Key words) {
    if (words.ends_with(u"سه")) {
        words.back() = u'و';
    } else if (words.ends_with(u"سی")) {
        words += u'ا';
    }
    return words + u'م';
}

void add_numbers(Vocabulary& words) {
    for (int number = 1; number <= 999; ++number) {
        const Key cardinal = persian_number(number);
        words[cardinal] = {Role::number, number};
        words[persian_ordinal(cardinal)] = {Role::number, number};
    }
    const std::map<Key, int> others{{u"اول", 1},     {u"نخست", 1},     {u"شیش", 6},     {u"شیشم", 6},
                                    {u"پونزده", 15}, {u"پونزدهم", 15}, {u"شونزده", 16}, {u"شونزدهم", 16},
                                    {u"هیفده", 17},  {u"هیفدهم", 17},  {u"هیجده", 18},  {u"هیجدهم", 18},
                                    {u"یکصد", 100},  {u"aval", 1},     {u"avval", 1}};
    for (const auto& [word, number] : others) {
        words[word] = {Role::number, number};
    }
    int number = 0;
    for (const char16_t* word : {u"first", u"second", u"third", u"fourth", u"fifth", u"sixth", u"seventh",
                                 u"eighth", u"ninth", u"tenth", u"eleventh", u"twelfth"}) {
        words[word] = {Role::number, ++number};
    }
}

Vocabulary read_vocabulary() {
    Vocabulary words;
    add_numbers(words);
    CsvReader reader(embedded_file("data/address-words.csv"));
    std::vector<std::string> cells;
    reader.next(cells);
    while (reader.next(cells)) {
        const auto role = static_cast<Role>(std::ranges::find(role_names, cells.at(0)) - role_names.begin());
        for (const std::string_view phrase : split(cells.at(1), ';')) {
            words[letters_of(phrase)] = {role};
        }
    }
    return words;
}

}  // namespace

const std::map<Key, Meaning, std::less<>>& vocabulary() {
    static const Vocabulary words = read_vocabulary();
    return words;
}

}  // namespace didban::places
