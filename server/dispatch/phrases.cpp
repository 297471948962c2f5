#include "dispatch/phrases.hpp"

#include <map>

#include "codes/persian.hpp"
#include "codes/terms.hpp"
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
            // One language may leave out the last values, such as a cause that is known only in English.
            if (place == std::string::npos) {
                break;
            }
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

Bilingual duration_phrase(Duration length) {
    const double minutes = to_seconds(length) / 60;
    if (minutes >= 2 * 24 * 60) {
        return phrase("days", {numeral(minutes / (24 * 60))});
    }
    if (minutes >= 2 * 60) {
        return phrase("hours", {numeral(minutes / 60)});
    }
    return phrase("minutes", {numeral(minutes)});
}

Bilingual title_of(const Need& need, int stage) {
    Bilingual title = term("role", need.role);
    if (need.reach_over_m) {
        title = phrase("with_reach", {title, numeral(*need.reach_over_m)});
    }
    if (need.with_tank) {
        title = phrase("with_tank", {title});
    }
    if (need.approach == Approach::same_carriageway) {
        title = phrase("same_carriageway", {title});
    } else if (need.approach == Approach::opposite_carriageway) {
        title = phrase("opposite_carriageway", {title});
    }
    return stage > 0 ? phrase("at_stage", {title, numeral(stage)}) : title;
}

}  // namespace didban::dispatch
