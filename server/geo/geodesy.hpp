#pragma once

#include "geo/position.hpp"

namespace didban {

/// Returns the distance in metres along the WGS 84 geodesic.
double distance_m(Position from, Position to);

/// Returns the distance in metres, within 0.1% of distance_m() and much faster for near points. Use it for
/// filters, not for reported figures.
double rough_distance_m(Position from, Position to);

/// Returns the direction in which to leave `from`, in degrees clockwise from north, from 0 to 360.
double bearing(Position from, Position to);

/// Returns the point that is `metres` away along `bearing`, which is in degrees clockwise from north.
Position travel(Position from, double bearing, double metres);

/// Returns the point at `fraction`, from 0 to 1, of the straight line from `from` to `to`.
Position between(Position from, Position to, double fraction);

/// Returns a box that contains the circle around `centre`.
Box box_around(Position centre, double radius_m);

/// Returns true if any part of the line touches the box.
bool crosses(const Box& box, const Line& line);

/// Returns true if the straight line from `a` to `b` touches the box.
bool crosses(const Box& box, Position a, Position b);

/// Turns the outer ring anticlockwise and the holes clockwise, as RFC 7946 asks.
void orient(Polygon& polygon);

bool contains(const MultiPolygon& area, Position point);

/// Returns the distance in metres to the nearest edge, from inside or outside. It is accurate only for edges
/// within a few kilometres.
double distance_to_edge_m(const MultiPolygon& area, Position point);

}  // namespace didban
