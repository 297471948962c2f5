#pragma once

#include "geo/position.hpp"

namespace didban {

/// Metres along the WGS 84 geodesic.
double distance_m(Position from, Position to);

/// Within 0.1% of distance_m(), and far cheaper for near points. For filters, not for reported figures.
double rough_distance_m(Position from, Position to);

/// Degrees clockwise from north, 0 to 360, on leaving `from`.
double bearing(Position from, Position to);

Position travel(Position from, double bearing, double metres);

/// On the straight piece from one to the other, by a fraction from 0 to 1.
Position between(Position from, Position to, double fraction);

/// Holds the circle.
Box box_around(Position centre, double radius_m);

/// Whether any piece of the line touches the box.
bool crosses(const Box& box, const Line& line);

/// Whether the straight piece from `a` to `b` touches the box.
bool crosses(const Box& box, Position a, Position b);

/// Turns the outer ring anticlockwise and the holes clockwise, as RFC 7946 asks.
void orient(Polygon& polygon);

bool contains(const MultiPolygon& area, Position point);

/// Metres to the nearest edge, from inside or outside. For edges within some kilometres.
double distance_to_edge_m(const MultiPolygon& area, Position point);

}  // namespace didban
