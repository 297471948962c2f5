#include "places/own_places.hpp"

#include <algorithm>

#include "places/index/joining.hpp"
#include "places/text/words.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

/// The operator chose these places, so they rank above most landmarks of the map.
constexpr std::uint8_t own_importance = 80;

Place named_place(const OwnPlace& row) {
    Place place{Kind::landmark, own_importance, 30, {row.name}, {{row.position}}};
    const std::vector<Word> words = split_words(row.kind);
    const Word kind = words.size() == 1 ? words.front() : Word();
    if (kind.key == u"روستا" || kind.key == u"village" || kind.key == u"شهر" || kind.key == u"town") {
        place.kind = Kind::town;
        place.radius_m = kind.key == u"شهر" || kind.key == u"town" ? 4000 : 1000;
    } else if (kind.role == Role::area) {
        place.kind = Kind::neighbourhood;
        place.radius_m = 600;
    } else if (kind.role == Role::square) {
        place.kind = Kind::square;
        place.radius_m = 50;
    } else if (kind.role == Role::junction) {
        place.kind = Kind::junction;
    } else if (kind.role == Role::street || kind.role == Role::alley) {
        // One point does not show how far a street runs.
        place.kind = Kind::street;
        place.radius_m = 500;
    }
    for (const std::string_view name : split(row.other_names, ';')) {
        if (!trim(name).empty()) {
            place.names.emplace_back(trim(name));
        }
    }
    return place;
}

}  // namespace

std::vector<Place> places_of(const std::vector<OwnPlace>& rows) {
    std::vector<Place> pieces;
    for (const OwnPlace& row : rows) {
        if (!row.name.empty()) {
            pieces.push_back(named_place(row));
        }
        if (!row.street.empty() && !row.house_number.empty()) {
            pieces.push_back(house_piece(row.street, row.house_number, row.position));
        }
    }
    return join_pieces(std::move(pieces));
}

}  // namespace didban::places
