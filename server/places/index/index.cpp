#include "places/index/index.hpp"

#include <algorithm>

#include "geo/geodesy.hpp"
#include "places/shape.hpp"
#include "places/text/words.hpp"

namespace didban::places {
namespace {

/// Cells are about 700 m high for places, and 12 km for areas.
constexpr int place_cell_bits = 16;
constexpr int area_cell_bits = 20;

template <typename Take>
void for_each_cell(const Box& box, int bits, Take take) {
    for (std::int32_t row = box.south.e7 >> bits; row <= box.north.e7 >> bits; ++row) {
        for (std::int32_t column = box.west.e7 >> bits; column <= box.east.e7 >> bits; ++column) {
            take(std::uint64_t{static_cast<std::uint32_t>(row)} << 32 | static_cast<std::uint32_t>(column));
        }
    }
}

Box flat_box_around(Position point, double metres) {
    return box_of({{shifted(point, -metres, -metres), shifted(point, metres, metres)}});
}

/// A long edge is followed in steps, because its bounds would cover many cells that it does not touch.
std::vector<std::uint64_t> cells_of_lines(const Place& place) {
    constexpr double step_m = 1000;
    std::vector<std::uint64_t> cells;
    for (const Line& line : place.lines) {
        Position from = line.front();
        for (const Position to : line) {
            const int steps = 1 + static_cast<int>(flat_distance_m(from, to) / step_m);
            for (int step = 0; step < steps; ++step) {
                Box box = box_of(between(from, to, static_cast<double>(step) / steps));
                box.extend(between(from, to, (step + 1.0) / steps));
                for_each_cell(box, place_cell_bits, [&](std::uint64_t cell) { cells.push_back(cell); });
            }
            from = to;
        }
    }
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
}

/// How much of a name's quality is left when a caller drops one of its words. People keep the end of a
/// person's name far more often than its start.
double share_without(Role role, bool is_before) {
    switch (role) {
        case Role::name: return is_before ? 0.85 : 0.75;
        case Role::given_name: return is_before ? 0.96 : 0.75;
        case Role::number: return 0.55;
        case Role::landmark: return 0.85;
        default: return is_direction(role) ? 0.95 : 1;
    }
}

/// How well the words from `first` to `last` stand for the whole name, from 0 to 1.
double quality_of_words(std::span<const Word> name, std::size_t first, std::size_t last) {
    const auto says_type = [](const Word& word) { return is_type(word.role) && word.role != Role::landmark; };
    const auto distinguishes = [](const Word& word) { return is_distinctive(word.role); };
    const std::span<const Word> kept = name.subspan(first, last - first + 1);
    if (std::ranges::none_of(name, distinguishes)) {
        // The name is made only of common words, as in «بن بست پارک».
        return last + 1 == name.size() && (first == 0 || (first == 1 && says_type(name[0]))) ? 1 : 0;
    }
    if (says_type(kept.front()) || says_type(kept.back()) || std::ranges::none_of(kept, distinguishes)) {
        return 0;
    }
    double quality = 1;
    bool drops_a_name = false;
    for (std::size_t word = 0; word < name.size(); ++word) {
        if (word < first || word > last) {
            quality *= share_without(name[word].role, word < first);
            drops_a_name |= distinguishes(name[word]);
        }
    }
    if (drops_a_name && std::ranges::count(kept, Role::name, &Word::role) == 0) {
        quality *= 0.65;
    }
    return quality;
}

/// Adds every run of a name's words, in the form that `spelling` selects.
void add_word_runs(KeyTable& keys, std::span<const Word> name, Key Word::*spelling, std::uint32_t place,
                   double share) {
    constexpr double least_quality = 0.3;
    std::vector<std::uint32_t> offsets;
    for (const Word& word : name) {
        offsets.push_back(keys.add_letters(word.*spelling));
    }
    offsets.push_back(keys.add_letters({}));
    for (std::size_t first = 0; first < name.size(); ++first) {
        for (std::size_t last = first; last < std::min(name.size(), first + most_name_words); ++last) {
            const double quality = share * quality_of_words(name, first, last);
            const std::uint32_t length = offsets[last + 1] - offsets[first];
            if (quality >= least_quality && length <= UINT8_MAX) {
                keys.add({offsets[first], place, static_cast<std::uint8_t>(length),
                          static_cast<std::uint8_t>(std::lround(quality * 100))});
            }
        }
    }
}

/// A part in brackets or after a comma is a name of its own, as in «قاسمی (چهل و هفتم)».
void add_name(KeyTable& keys, std::string_view name, std::uint32_t place, double share) {
    constexpr std::size_t most_words = 24;
    std::vector<Word> words = split_words(name);
    words.resize(std::min(words.size(), most_words));
    for (auto begin = words.begin(); begin != words.end();) {
        const auto end = std::ranges::find_if(begin + 1, words.end(), &Word::follows_break);
        const std::span<const Word> part(begin, end);
        add_word_runs(keys, part, &Word::key, place, share);
        // «چهل ستون» must also be found as «چهلستون», which has no number in it.
        if (std::ranges::any_of(part, [](const Word& word) { return word.key != word.letters; })) {
            add_word_runs(keys, part, &Word::letters, place, share);
        }
        share *= 0.95;
        begin = end;
    }
}

}  // namespace

Index::Index(std::vector<Place> places) : places_(std::move(places)) {
    constexpr double other_name_share = 0.94;
    for (std::uint32_t number = 0; number < places_.size(); ++number) {
        Place& place = places_[number];
        place.box = box_of(place.lines);
        for (const std::string& name : place.names) {
            if (name != place.code) {
                add_name(keys_, name, number, &name == place.names.data() ? 1 : other_name_share);
            }
        }
        if (!place.code.empty()) {
            codes_.emplace(letters_of(place.code), number);
        }
        if (!is_area(place.kind)) {
            for (const std::uint64_t cell : cells_of_lines(place)) {
                place_cells_.emplace_back(cell, number);
            }
        } else if (place.kind != Kind::zone) {
            for_each_cell(flat_box_around(middle_of(place), place.radius_m), area_cell_bits,
                          [&](std::uint64_t cell) { area_cells_.emplace_back(cell, number); });
        }
    }
    keys_.sort();
    std::ranges::sort(place_cells_);
    std::ranges::sort(area_cells_);
}

std::vector<const Place*> Index::in_cells(const std::vector<Cell>& cells, const Box& box,
                                          int cell_bits) const {
    std::vector<const Place*> found;
    for_each_cell(box, cell_bits, [&](std::uint64_t cell) {
        for (auto entry = std::ranges::lower_bound(cells, Cell{cell, 0});
             entry != cells.end() && entry->first == cell; ++entry) {
            found.push_back(&places_[entry->second]);
        }
    });
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

std::vector<const Place*> Index::places_near(Position point, double metres) const {
    return in_cells(place_cells_, flat_box_around(point, metres), place_cell_bits);
}

std::vector<const Place*> Index::areas_at(Position point) const {
    std::vector<const Place*> areas = in_cells(area_cells_, box_of(point), area_cell_bits);
    std::erase_if(areas, [&](const Place* area) { return distance_to_m(*area, point) > 0; });
    return areas;
}

std::vector<const Place*> Index::with_code(std::string_view code) const {
    std::vector<const Place*> found;
    if (!codes_.empty()) {
        const auto [first, last] = codes_.equal_range(letters_of(code));
        for (auto entry = first; entry != last; ++entry) {
            found.push_back(&places_[entry->second]);
        }
    }
    return found;
}

}  // namespace didban::places
