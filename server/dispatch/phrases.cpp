#include "dispatch/phrases.hpp"

#include <map>

#include "codes/persian.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"

namespace didban::dispatch {
namespace {

std::map<std::string, Bilingual, std::less<>> read_phrases() {
    std::map<std::string, Bilingual, std::less<>> phrases;
    CsvReader reader(embedded_file("data/dispatch-phrases.csv"));
    for (std::vector<std::string> cells; reader.next(cells);) {
        phrases[cells.at(0)] = {cells.at(1), cells.at(2)};
    }
    return phrases;
}

}  // namespace

Bilingual phrase(std::string_view key, std::initializer_list<Bilingual> values) {
    static const auto phrases = read_phrases();
    const auto found = phrases.find(key);
    if (found == phrases.end()) {
        fail("there is no phrase '{}'", key);
    }
    Bilingual said = found->second;
    for (const auto language : {&Bilingual::fa, &Bilingual::en}) {
        std::size_t place = 0;
        for (const Bilingual& value : values) {
            place = (said.*language).find("{}", place);
            (said.*language).replace(place, 2, value.*language);
            place += (value.*language).size();
        }
    }
    return said;
}

Bilingual numeral(double number) {
    const std::string digits = fmt::format("{:.0f}", std::abs(number));
    return {persian_digits(digits), digits};
}

}  // namespace didban::dispatch
