#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geo/position.hpp"

namespace didban::places {

/// The numbers of the kinds up to `landmark` are stored, so new kinds go at the end.
enum class Kind : std::uint8_t {
    street,
    square,
    junction,
    neighbourhood,
    town,
    landmark,
    station,
    hydrant,
    hospital,
    zone,
    // Only results have the remaining kinds.
    street_part,
    address,
    coordinates
};

std::string_view kind_name(Kind kind);

/// Whether places of this kind are districts that hold other places.
inline bool is_area(Kind kind) {
    return kind == Kind::neighbourhood || kind == Kind::town || kind == Kind::zone;
}

/// Returns the importance of a street with this OpenStreetMap `highway` tag, or nothing for a way that is not
/// a street. Bus lanes carry the names of their routes, so they are not streets.
std::optional<std::uint8_t> street_importance(std::string_view highway);

struct House {
    std::string number;
    Position position;
};

/// Anything with a name that a caller may say.
struct Place {
    Kind kind = Kind::street;
    /// How well known the place is, from 0 for a footpath to 100 for a main road.
    std::uint8_t importance = 0;
    /// How far the place reaches beyond its lines.
    std::uint32_t radius_m = 0;
    /// The name that is shown, followed by any old, local and English names.
    std::vector<std::string> names;
    /// A point is a line of one position. No line is empty, and an indexed place has at least one.
    std::vector<Line> lines;
    /// The known house numbers of a street.
    std::vector<House> houses;
    /// The code of a registry asset. It is not stored.
    std::string code;
    /// The bounds of the lines. The index sets it.
    Box box;
};

}  // namespace didban::places
