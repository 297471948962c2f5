#include "places/shape.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "geo/flat_map.hpp"
#include "geo/geodesy.hpp"

namespace didban::places {
namespace {

using flat::east_scale_at;
using flat::Edge;
using flat::FlatMap;
using flat::north_scale;
using flat::Vector;

/// A line of one position gives one edge of no length.
template <typename Take>
void for_each_edge(const Place& place, const FlatMap& map, Take take) {
    for (const Line& line : place.lines) {
        Vector from = map(line.front());
        for (std::size_t end = std::min<std::size_t>(1, line.size() - 1); end < line.size(); ++end) {
            const Vector to = map(line[end]);
            take(Edge{from, to});
            from = to;
        }
    }
}

std::vector<Edge> edges_near(const Place& place, const Box& box, double metres, const FlatMap& map) {
    const Edge diagonal{map({box.south, box.west}), map({box.north, box.east})};
    std::vector<Edge> edges;
    for_each_edge(place, map, [&](const Edge& edge) {
        if (edge.is_within(diagonal, metres)) {
            edges.push_back(edge);
        }
    });
    return edges;
}

/// Returns the point of the first edge that is closest to the second, and the distance between them.
std::pair<Vector, double> closest_approach(const Edge& first, const Edge& second) {
    const Vector along = first.to - first.from;
    const Vector across = second.to - second.from;
    if (const double turn = along.cross(across); std::abs(turn) > 1e-9) {
        const double on_first = (second.from - first.from).cross(across) / turn;
        const double on_second = (second.from - first.from).cross(along) / turn;
        if (on_first >= 0 && on_first <= 1 && on_second >= 0 && on_second <= 1) {
            return {first.at(on_first), 0};
        }
    }
    std::pair<Vector, double> best{{}, INFINITY};
    for (const Vector point : {first.from, first.to, first.nearest(second.from), first.nearest(second.to)}) {
        if (const double gap = (second.nearest(point) - point).length(); gap < best.second) {
            best = {point, gap};
        }
    }
    return best;
}

Vector nearest_offset(const Place& place, const FlatMap& map) {
    Vector best;
    double least = INFINITY;
    for_each_edge(place, map, [&](const Edge& edge) {
        const Vector point = edge.nearest({});
        if (point.dot(point) < least) {
            least = point.dot(point);
            best = point;
        }
    });
    return best;
}

}  // namespace

double flat_distance_m(Position from, Position to) {
    return FlatMap(from)(to).length();
}

double box_gap_m(const Box& first, const Box& second) {
    const auto gap = [](double start, double end, double other_start, double other_end) {
        return std::max({0.0, start - other_end, other_start - end});
    };
    const double north = gap(first.south.e7, first.north.e7, second.south.e7, second.north.e7);
    const double east = gap(first.west.e7, first.east.e7, second.west.e7, second.east.e7);
    return Vector{east * east_scale_at(first.south), north * north_scale}.length();
}

Box box_of(Position point) {
    return {point.lat, point.lon, point.lat, point.lon};
}

Box box_of(const std::vector<Line>& lines) {
    Box box;
    for (const Line& line : lines) {
        for (const Position point : line) {
            box.extend(point);
        }
    }
    return box;
}

Position shifted(Position from, double east_m, double north_m) {
    return FlatMap(from).position({east_m, north_m});
}

Position moved_towards(Position from, Position to, double metres) {
    const FlatMap map(from);
    const Edge edge{{}, map(to)};
    return map.position(edge.at(metres / std::max(edge.to.length(), 1.0)));
}

bool is_drawn(const Place& place) {
    return std::ranges::any_of(place.lines, [](const Line& line) { return line.size() > 1; });
}

Position nearest_point(const Place& place, Position point) {
    const FlatMap map(point);
    return map.position(nearest_offset(place, map));
}

Position farthest_point(const Place& place, Position point) {
    const FlatMap map(point);
    Position best = place.lines.front().front();
    double most = 0;
    for (const Line& line : place.lines) {
        for (const Position corner : line) {
            if (const Vector offset = map(corner); offset.dot(offset) > most) {
                most = offset.dot(offset);
                best = corner;
            }
        }
    }
    return best;
}

double distance_to_m(const Place& place, Position point) {
    return std::max(0.0, nearest_offset(place, FlatMap(point)).length() - place.radius_m);
}

Position middle_of(const Place& place) {
    const Position centre =
        between({place.box.south, place.box.west}, {place.box.north, place.box.east}, 0.5);
    return place.kind == Kind::street ? nearest_point(place, centre) : centre;
}

double reach_m(const Place& place, Position centre) {
    return rough_distance_m(centre, farthest_point(place, centre)) + place.radius_m;
}

std::optional<Meeting> find_meeting(const Place& first, const Place& second, double most_gap_m,
                                    std::optional<Position> near) {
    if (box_gap_m(first.box, second.box) > most_gap_m) {
        return std::nullopt;
    }
    // One metre of gap counts as much as this many metres of distance from `near`.
    constexpr double gap_weight = 50;
    const FlatMap map(near.value_or(first.lines.front().front()));
    const std::vector<Edge> others = edges_near(second, first.box, most_gap_m, map);
    std::optional<std::pair<Vector, double>> best;
    double least_cost = INFINITY;
    for (const Edge& edge : edges_near(first, second.box, most_gap_m, map)) {
        for (const Edge& other : others) {
            if (!edge.is_within(other, std::min(most_gap_m, least_cost))) {
                continue;
            }
            const auto [point, gap] = closest_approach(edge, other);
            const double cost = near ? gap + point.length() / gap_weight : gap;
            if (gap <= most_gap_m && cost < least_cost) {
                least_cost = cost;
                best = {point, gap};
            }
        }
    }
    if (!best) {
        return std::nullopt;
    }
    return Meeting{map.position(best->first), best->second};
}

std::string_view persian_side(Position from, Position to) {
    const Vector offset = FlatMap(from)(to);
    if (std::abs(offset.y) >= std::abs(offset.x)) {
        return offset.y >= 0 ? "شمال" : "جنوب";
    }
    return offset.x > 0 ? "شرق" : "غرب";
}

}  // namespace didban::places
