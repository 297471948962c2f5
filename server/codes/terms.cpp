#include "codes/terms.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "util/csv.hpp"
#include "util/embedded.hpp"

namespace didban {
namespace {

std::map<std::string, std::vector<Term>, std::less<>> read_terms() {
    std::map<std::string, std::vector<Term>, std::less<>> groups;
    CsvReader reader(embedded_file("data/terms.csv"));
    std::vector<std::string> cells;
    reader.next(cells);
    while (reader.next(cells)) {
        groups[cells.at(0)].push_back({cells.at(0), cells.at(1), {cells.at(2), cells.at(3)}});
    }
    return groups;
}

}  // namespace

std::span<const Term> terms_of(std::string_view group) {
    static const auto groups = read_terms();
    const auto found = groups.find(group);
    if (found == groups.end()) {
        return {};
    }
    return found->second;
}

const Term* find_term(std::string_view group, std::string_view key) {
    const std::span<const Term> terms = terms_of(group);
    const auto found = std::ranges::find(terms, key, &Term::key);
    return found == terms.end() ? nullptr : &*found;
}

Bilingual term(std::string_view group, std::string_view key) {
    const Term* found = find_term(group, key);
    return found != nullptr ? found->name : Bilingual{std::string(key), std::string(key)};
}

}  // namespace didban
