#include "registry/measures.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "codes/persian.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

using Words = std::vector<std::string>;

/// Splits the text into words in lower case. A slash and each word for "per" join their neighbours.
Words words_of(std::string_view text) {
    std::string plain = ascii_lower(normalize(text));
    std::erase_if(plain, [](char letter) { return letter == '^' || letter == '.'; });
    std::string spaced;
    for (const char letter : plain) {
        if (letter == '/') {
            spaced += " / ";
        } else if (std::string_view("_-()[],:").find(letter) != std::string_view::npos) {
            spaced += ' ';
        } else {
            spaced += letter;
        }
    }
    std::vector<std::string_view> pieces = split(spaced, ' ');
    std::erase(pieces, "");
    Words words;
    for (std::size_t index = 0; index < pieces.size(); ++index) {
        const std::string_view piece = pieces[index];
        const bool is_per = piece == "/" || piece == "per" || piece == "بر" || piece == "در";
        const bool has_next = index + 1 < pieces.size();
        if (piece == "بر" && has_next && pieces[index + 1] == "حسب") {
            continue;
        }
        if (is_per && has_next && !words.empty()) {
            words.back() += fmt::format("/{}", pieces[++index]);
        } else {
            words.emplace_back(piece);
        }
    }
    return words;
}

std::string joined(std::span<const std::string> words) {
    return join({words.begin(), words.end()}, "");
}

struct Measures {
    struct OfQuantity {
        Measure own;
        std::map<std::string, Measure> by_name;
    };
    std::map<std::string, OfQuantity, std::less<>> quantities;
    /// Words that may stand in a heading's brackets and are no unit.
    std::set<std::string> remarks;
};

const Measures& measures() {
    static const Measures all = [] {
        Measures made;
        CsvReader reader(embedded_file("data/measures.csv"));
        std::vector<std::string> cells;
        for (reader.next(cells); reader.next(cells);) {
            const std::string names = cells.at(1) + ";" + cells.at(3);
            if (cells[0] == "remark") {
                for (const std::string_view name : split(cells[3], ';')) {
                    made.remarks.insert(joined(words_of(name)));
                }
                continue;
            }
            const Measure measure{cells[1], parse_decimal(cells[2]).value()};
            for (const std::string_view quantity : split(cells[0], ' ')) {
                // The first row of a quantity is the unit in which it is stored.
                auto& known =
                    made.quantities.try_emplace(std::string(quantity), Measures::OfQuantity{measure})
                        .first->second;
                for (const std::string_view name : split(names, ';')) {
                    known.by_name[joined(words_of(name))] = measure;
                }
            }
        }
        return made;
    }();
    return all;
}

const Measures::OfQuantity* quantity_of(std::string_view field) {
    const auto found = measures().quantities.find(field.substr(0, field.find('_')));
    return found == measures().quantities.end() || field == "crew" ? nullptr : &found->second;
}

std::optional<Measure> measure_named(std::span<const std::string> words, std::string_view field) {
    if (const Measures::OfQuantity* quantity = quantity_of(field)) {
        if (const auto found = quantity->by_name.find(joined(words)); found != quantity->by_name.end()) {
            return found->second;
        }
    }
    return std::nullopt;
}

bool is_remark(const std::string& word) {
    // Any other number may be a multiplier, as in "1000 l".
    const bool is_year = word.size() == 4 && all_digits(word) && word > "1300" && word < "2100";
    return is_year || measures().remarks.contains(word);
}

/// Returns the longest unit among the words. If `needs_remarks` is true, all other words must be remarks.
std::optional<Measure> measure_among(std::span<const std::string> words, std::string_view field,
                                     bool needs_remarks) {
    constexpr std::size_t most_words = 4;
    for (std::size_t length = std::min(words.size(), most_words); length > 0; --length) {
        for (std::size_t start = 0; start + length <= words.size(); ++start) {
            std::optional<Measure> measure = measure_named(words.subspan(start, length), field);
            if (measure &&
                (!needs_remarks || (std::ranges::all_of(words.first(start), is_remark) &&
                                    std::ranges::all_of(words.subspan(start + length), is_remark)))) {
                return measure;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<Measure> own_measure(std::string_view field) {
    const Measures::OfQuantity* quantity = quantity_of(field);
    return quantity == nullptr ? std::nullopt : std::optional(quantity->own);
}

std::optional<Measure> find_measure(std::string_view text, std::string_view field) {
    return measure_among(words_of(text), field, true);
}

bool is_measure(std::string_view text) {
    const std::string name = joined(words_of(text));
    return std::ranges::any_of(measures().quantities,
                               [&](const auto& entry) { return entry.second.by_name.contains(name); });
}

std::optional<Measure> measure_in_heading(std::string_view heading, std::string_view field) {
    const std::optional<Measure> own = own_measure(field);
    if (!own) {
        return std::nullopt;
    }
    const std::size_t bracket = std::min(heading.find_first_of("(["), heading.size());
    const Words inside = words_of(heading.substr(bracket));
    if (std::optional<Measure> measure = measure_among(inside, field, true)) {
        return measure;
    }
    const Words outside = words_of(heading.substr(0, bracket));
    std::optional<Measure> measure = measure_among(outside, field, false);
    const bool has_unknown_rate = !measure && std::ranges::any_of(outside, [](const std::string& word) {
        return word.find('/') != std::string::npos;
    });
    if (has_unknown_rate || !std::ranges::all_of(inside, is_remark)) {
        refuse(
            "the heading '{}' has a unit of measure that is not known for {}; convert the column to {}, "
            "and write that in its heading",
            printable(heading), field, own->unit);
    }
    return measure;
}

std::string without_measure(std::string_view heading, std::string_view field) {
    const Words words = words_of(heading);
    for (std::size_t start = 1; start < words.size(); ++start) {
        if (measure_among(std::span(words).subspan(start), field, true)) {
            return joined(std::span(words).first(start));
        }
    }
    return std::string(heading);
}

}  // namespace didban::registry
