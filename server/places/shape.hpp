#pragma once

#include <optional>

#include "places/place.hpp"

// Geometry of places on a flat map. It is accurate over the few kilometres that an address spans.
namespace didban::places {

double flat_distance_m(Position from, Position to);

/// Zero for boxes that touch.
double box_gap_m(const Box& first, const Box& second);

Box box_of(Position point);
Box box_of(const std::vector<Line>& lines);

Position shifted(Position from, double east_m, double north_m);

/// Moves along the straight line from `from` to `to`. A negative distance moves away from `to`.
Position moved_towards(Position from, Position to, double metres);

/// Whether the place has a line. A street that is known only from its houses has just their points.
bool is_drawn(const Place& place);

Position nearest_point(const Place& place, Position point);
Position farthest_point(const Place& place, Position point);

/// Zero inside the place's radius.
double distance_to_m(const Place& place, Position point);

/// The point of a street that is nearest the centre of its bounds. For any other place, that centre itself.
Position middle_of(const Place& place);

/// The radius around `centre` that holds the whole place.
double reach_m(const Place& place, Position centre);

struct Meeting {
    /// On the first place.
    Position position;
    double gap_m = 0;
};

/// Finds where two places cross or come closest, unless they stay more than `most_gap_m` apart. Where they
/// meet more than once, it takes the meeting nearest to `near`. Their boxes must be set.
std::optional<Meeting> find_meeting(const Place& first, const Place& second, double most_gap_m,
                                    std::optional<Position> near = {});

/// The Persian word for north, east, south or west, whichever is nearest to the direction of `to`.
std::string_view persian_side(Position from, Position to);

}  // namespace didban::places
