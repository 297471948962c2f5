#include "registry/words.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/error.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

struct Vocabulary {
    std::map<std::string, std::string> meanings;
    std::vector<std::string> values;
};

const Vocabulary& vocabulary_of(std::string_view field) {
    static const auto vocabularies = [] {
        std::map<std::string, Vocabulary, std::less<>> made;
        CsvReader reader(embedded_file("data/words.csv"));
        std::vector<std::string> cells;
        for (reader.next(cells); reader.next(cells);) {
            Vocabulary& vocabulary = made[cells[0]];
            const std::string& value =
                vocabulary.values.emplace_back(cells[1].empty() ? "unknown" : cells[1]);
            for (const std::string_view known : split(cells[2], ';')) {
                vocabulary.meanings[search_key(known)] = cells[1];
            }
            if (const Term* shown = find_term(cells[0] == "roles" ? "role" : "value", value)) {
                vocabulary.meanings.try_emplace(search_key(shown->name.fa), cells[1]);
                vocabulary.meanings.try_emplace(search_key(shown->name.en), cells[1]);
            }
        }
        return made;
    }();
    return vocabularies.find(field)->second;
}

}  // namespace

std::optional<std::string> find_meaning(std::string_view field, std::string_view word) {
    const Vocabulary& vocabulary = vocabulary_of(field);
    if (word != "unknown" && std::ranges::count(vocabulary.values, word) > 0) {
        return std::string(word);
    }
    if (const auto found = vocabulary.meanings.find(search_key(word)); found != vocabulary.meanings.end()) {
        return found->second;
    }
    // The standards put a word for the vehicle before its role, as in «خودرو فن» and «وانت نجات».
    if (const std::size_t space = word.find(' '); field == "roles" && space != std::string_view::npos &&
                                                  is_listed_word("vehicle", word.substr(0, space))) {
        const auto found = vocabulary.meanings.find(search_key(word.substr(space)));
        if (found != vocabulary.meanings.end()) {
            return found->second;
        }
    }
    return std::nullopt;
}

std::string meaning_of(std::string_view field, std::string_view word) {
    std::optional<std::string> meaning = find_meaning(field, word);
    if (!meaning) {
        refuse("'{}' is not known; {}", printable(word), suggest(word, vocabulary_of(field).values));
    }
    return std::move(*meaning);
}

}  // namespace didban::registry
