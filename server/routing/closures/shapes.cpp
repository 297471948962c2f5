#include "routing/closures/shapes.hpp"

#include <geos_c.h>

#include <set>

#include "geo/flat_map.hpp"
#include "geo/geodesy.hpp"
#include "routing/geos_polygons.hpp"

namespace didban::routing {
namespace {

constexpr double drawn_tolerance_m = 15;
/// The lines of a mapped street fit exactly, until a newer map moves the street a little.
constexpr double mapped_tolerance_m = 4;
constexpr double farthest_click_m = 50;

/// Returns the area within `width_m` of the lines.
MultiPolygon band_around(const std::vector<Line>& lines, double width_m) {
    const flat::FlatMap plane(lines.front().front());
    GEOSContextHandle_t context = GEOS_init_r();
    std::vector<GEOSGeometry*> parts;
    for (const Line& line : lines) {
        GEOSCoordSequence* points = GEOSCoordSeq_create_r(context, line.size(), 2);
        for (std::size_t index = 0; index < line.size(); ++index) {
            const flat::Vector point = plane(line[index]);
            GEOSCoordSeq_setXY_r(context, points, index, point.x, point.y);
        }
        parts.push_back(GEOSGeom_createLineString_r(context, points));
    }
    GEOSGeometry* all =
        GEOSGeom_createCollection_r(context, GEOS_MULTILINESTRING, parts.data(), parts.size());
    GEOSGeometry* band = GEOSBuffer_r(context, all, width_m, 2);
    MultiPolygon area = polygons_of(context, band, [&](double x, double y) {
        return plane.position({x, y});
    });
    GEOSGeom_destroy_r(context, band);
    GEOSGeom_destroy_r(context, all);
    GEOS_finish_r(context);
    return area;
}

ClosureShape street_shape(std::vector<Line> lines, double tolerance_m) {
    MultiPolygon band = band_around(lines, tolerance_m);
    return {std::move(lines), tolerance_m, std::move(band)};
}

/// Adds the straight piece to the last line if it continues that line, and as a new line if not.
void add_piece(std::vector<Line>& lines, Position from, Position to) {
    if (lines.empty() || lines.back().back() != from) {
        lines.push_back({from});
    }
    lines.back().push_back(to);
}

/// Returns the segment that continues this one at the node, unless the node is a junction or a dead end.
std::optional<std::uint32_t> only_other_segment(const RoadGraph& roads, std::uint32_t node,
                                                std::uint32_t segment) {
    std::set<std::uint32_t> others;
    for (const std::span<const Arc> arcs : {roads.entering(node), roads.leaving(node)}) {
        for (const Arc arc : arcs) {
            others.insert(roads.map.real(arc) / 2);
        }
    }
    others.erase(segment);
    return others.size() == 1 ? std::optional(*others.begin()) : std::nullopt;
}

}  // namespace

ClosureShape drawn_street(std::vector<Line> lines) {
    const auto is_a_point = [](const Line& line) {
        return std::ranges::adjacent_find(line, std::not_equal_to()) == line.end();
    };
    if (lines.empty() || std::ranges::any_of(lines, is_a_point)) {
        refuse("a line needs at least two different positions");
    }
    return street_shape(std::move(lines), drawn_tolerance_m);
}

ClosureShape circle_area(Position centre, double radius_m) {
    Line ring;
    for (int degrees = 360; degrees >= 0; degrees -= 10) {
        ring.push_back(travel(centre, degrees % 360, radius_m));
    }
    return {.area = {{ring}}};
}

MappedStreet block_at(const RoadGraph& roads, Position point) {
    const RoadMap& map = roads.map;
    const std::optional<Snap> snap = roads.snap(point, End::goal, {.is_exact = true});
    if (!snap || snap->gap_m > farthest_click_m) {
        refuse("no street is within {} m of that point; give radius_m to close an area", farthest_click_m);
    }
    const std::uint32_t first = snap->arcs.front() / 2;
    std::set<std::uint32_t> block{first};
    for (std::uint32_t node : {map.segments[first].from, map.segments[first].to}) {
        std::optional<std::uint32_t> next = only_other_segment(roads, node, first);
        while (next && map.segments[*next].name == map.segments[first].name && block.insert(*next).second) {
            const RoadMap::Segment& segment = map.segments[*next];
            node = segment.from == node ? segment.to : segment.from;
            next = only_other_segment(roads, node, *next);
        }
    }
    std::vector<Line> lines;
    for (const std::uint32_t segment : block) {
        add_piece(lines, map.nodes[map.segments[segment].from], map.nodes[map.segments[segment].to]);
    }
    return {street_shape(std::move(lines), mapped_tolerance_m), map.names[map.segments[first].name]};
}

ClosureShape street_named(const RoadGraph& roads, const std::function<bool(const std::string&)>& is_wanted,
                          const std::function<bool(Position)>& is_inside) {
    // A piece of this length is short enough to count as a point.
    constexpr double piece_m = 25;
    const RoadMap& map = roads.map;
    std::vector<bool> is_name_wanted(map.names.size());
    for (std::size_t name = 1; name < map.names.size(); ++name) {
        is_name_wanted[name] = is_wanted(map.names[name]);
    }
    std::vector<Line> lines;
    for (const RoadMap::Segment& segment : map.segments) {
        if (!is_name_wanted[segment.name]) {
            continue;
        }
        const Position from = map.nodes[segment.from];
        const Position to = map.nodes[segment.to];
        const int count = 1 + static_cast<int>(rough_distance_m(from, to) / piece_m);
        for (int piece = 0; piece < count; ++piece) {
            if (is_inside(between(from, to, (piece + 0.5) / count))) {
                add_piece(lines, between(from, to, static_cast<double>(piece) / count),
                          between(from, to, (piece + 1.0) / count));
            }
        }
    }
    if (lines.empty()) {
        refuse("no part of that street is so near the point; give a larger radius_m");
    }
    return street_shape(std::move(lines), mapped_tolerance_m);
}

}  // namespace didban::routing
