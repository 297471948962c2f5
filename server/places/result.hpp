#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "places/place.hpp"

namespace didban::places {

/// How the typed words differ from the name that they matched.
enum class Spelling : std::uint8_t { exact, prefix, latin, typo };

inline std::string_view spelling_name(Spelling spelling) {
    constexpr std::array<std::string_view, 4> names{"exact", "prefix", "latin", "typo"};
    return names.at(static_cast<std::size_t>(spelling));
}

/// Some words of the query, and the place that they were taken for.
struct MatchedName {
    std::string text;
    std::string name;
    Kind kind = Kind::street;
    Spelling spelling = Spelling::exact;
};

struct Result {
    std::string name;
    Kind kind = Kind::street;
    Position position;
    /// If the names were understood rightly, the address is within this distance of the position.
    double radius_m = 0;
    /// The neighbourhood and town, where they are known.
    std::string area;
    /// The code of a registry asset.
    std::string code;
    std::vector<MatchedName> matched;
    /// The names and numbers of the query that this result does not explain.
    std::vector<std::string> unmatched;

    /// In the description of a point: its street, the street that crosses it nearest, and the distance from
    /// the point to this result.
    std::string street;
    std::string cross_street;
    std::optional<double> distance_m;
};

}  // namespace didban::places
