#include "places/index/joining.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "geo/simplify.hpp"
#include "places/shape.hpp"
#include "places/text/words.hpp"

namespace didban::places {
namespace {

/// Wide enough to cross a square, and narrow enough to keep apart the «اول» alleys of neighbouring streets.
constexpr double street_gap_m = 120;
/// A main road may change its name over a bridge or a large square, and few houses of a street may be mapped.
constexpr double wide_gap_m = 400;
constexpr double line_tolerance_m = 3;
constexpr std::size_t most_names_of_a_place = 24;

bool is_house(const Place& piece) {
    return !piece.houses.empty();
}

double joining_gap_m(const Place& one, const Place& other) {
    const bool is_main_road = one.kind == Kind::street && std::min(one.importance, other.importance) >= 60;
    return is_main_road || is_house(one) || is_house(other) ? wide_gap_m : street_gap_m;
}

/// A map often has a square or a junction only as the name of a road, or of a stop beside it.
void take_kind_from_name(Place& piece) {
    const std::vector<Word> words = split_words(piece.names.front());
    if (words.size() < 2) {
        return;
    }
    if (piece.kind == Kind::street && (words.front().role == Role::square || words.back().key == u"square")) {
        piece.kind = Kind::square;
    } else if ((piece.kind == Kind::street || piece.kind == Kind::landmark) &&
               words.front().role == Role::junction) {
        if (piece.kind == Kind::landmark) {
            // A stop stands some way from its junction, and its other names are not the junction's.
            piece.radius_m = std::max(piece.radius_m, 100U);
            piece.names.resize(1);
        }
        piece.kind = Kind::junction;
        piece.importance = std::max<std::uint8_t>(piece.importance, 60);
    }
}

/// Gives each piece the index of the first piece of its group. The pieces are sorted from south to north.
std::vector<std::size_t> group_neighbours(const std::vector<Place>& pieces) {
    std::vector<std::size_t> parents(pieces.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root = [&](std::size_t piece) {
        while (parents[piece] != piece) {
            parents[piece] = parents[parents[piece]];
            piece = parents[piece];
        }
        return piece;
    };
    for (std::size_t first = 0; first < pieces.size(); ++first) {
        const Box& box = pieces[first].box;
        const Latitude limit = shifted({box.north, box.east}, 0, wide_gap_m).lat;
        for (std::size_t second = first + 1; second < pieces.size() && pieces[second].box.south <= limit;
             ++second) {
            const std::size_t one = root(first);
            const std::size_t other = root(second);
            if (one != other &&
                find_meeting(pieces[first], pieces[second], joining_gap_m(pieces[first], pieces[second]))) {
                parents[std::max(one, other)] = std::min(one, other);
            }
        }
    }
    for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
        parents[piece] = root(piece);
    }
    return parents;
}

Place join_group(std::vector<Place>& group) {
    // The main road gives the name that is shown. Houses stand in for the line only when there is none.
    std::ranges::stable_sort(group, std::greater(), [](const Place& piece) {
        return std::pair(!is_house(piece), piece.importance);
    });
    const bool has_line = !is_house(group.front());
    Place joined{group.front().kind, group.front().importance};
    for (Place& piece : group) {
        joined.radius_m = std::max(joined.radius_m, piece.radius_m);
        for (std::string& name : piece.names) {
            if (joined.names.size() < most_names_of_a_place &&
                std::ranges::find(joined.names, name) == joined.names.end()) {
                joined.names.push_back(std::move(name));
            }
        }
        if (!has_line || !is_house(piece)) {
            std::ranges::move(piece.lines, std::back_inserter(joined.lines));
        }
        std::ranges::move(piece.houses, std::back_inserter(joined.houses));
    }
    if (!has_line) {
        // The street runs on past the houses that are known.
        joined.radius_m = 200;
    }
    if (joined.kind == Kind::street) {
        // A long street is better known than a short one of the same class.
        const Box box = box_of(joined.lines);
        const double length_m = flat_distance_m({box.south, box.west}, {box.north, box.east});
        joined.importance =
            static_cast<std::uint8_t>(0.7 * joined.importance + std::min(length_m / 50, 30.0));
    }
    return joined;
}

}  // namespace

std::vector<Place> join_pieces(std::vector<Place> pieces) {
    std::map<std::pair<Kind, Key>, std::vector<Place>> namesakes;
    for (Place& piece : pieces) {
        Key key = street_key(piece.names.at(0));
        if (key.empty() || piece.lines.empty()) {
            continue;
        }
        for (Line& line : piece.lines) {
            line = simplified(line, line_tolerance_m);
        }
        piece.box = box_of(piece.lines);
        take_kind_from_name(piece);
        namesakes[{piece.kind, std::move(key)}].push_back(std::move(piece));
    }
    std::vector<Place> places;
    for (auto& [key, same] : namesakes) {
        std::ranges::stable_sort(same, {}, [](const Place& piece) { return piece.box.south; });
        const std::vector<std::size_t> roots = group_neighbours(same);
        std::map<std::size_t, std::vector<Place>> groups;
        for (std::size_t piece = 0; piece < same.size(); ++piece) {
            groups[roots[piece]].push_back(std::move(same[piece]));
        }
        for (auto& [root, group] : groups) {
            places.push_back(join_group(group));
        }
    }
    return places;
}

Place house_piece(std::string street, std::string number, Position position) {
    return {.importance = 20,
            .names = {std::move(street)},
            .lines = {{position}},
            .houses = {{std::move(number), position}}};
}

}  // namespace didban::places
