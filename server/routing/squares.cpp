#include "routing/squares.hpp"

#include <geos_c.h>

#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

constexpr double metres_north_a_degree = 110'900;
constexpr double metres_east_a_degree = 93'450;

}  // namespace

Square Grid::square_of(Position point) const {
    return {static_cast<int>(std::floor(point.lat.degrees() * metres_north_a_degree / side_m)),
            static_cast<int>(std::floor(point.lon.degrees() * metres_east_a_degree / side_m))};
}

Position Grid::corner(double row, double column) const {
    return {Latitude::degrees(std::clamp(row * side_m / metres_north_a_degree, -90.0, 90.0)),
            Longitude::degrees(std::clamp(column * side_m / metres_east_a_degree, -180.0, 180.0))};
}

MultiPolygon Grid::outline(const std::vector<Square>& squares) const {
    GEOSContextHandle_t context = GEOS_init_r();
    std::vector<GEOSGeometry*> runs;
    for (std::size_t first = 0, end = 1; first < squares.size(); ++end) {
        const Square last = squares[end - 1];
        if (end == squares.size() || squares[end] != Square{last.row, last.column + 1}) {
            runs.push_back(GEOSGeom_createRectangle_r(context, squares[first].column, last.row,
                                                      last.column + 1, last.row + 1));
            first = end;
        }
    }
    GEOSGeometry* all =
        GEOSGeom_createCollection_r(context, GEOS_GEOMETRYCOLLECTION, runs.data(), runs.size());
    GEOSGeometry* merged = GEOSUnaryUnion_r(context, all);
    const auto ring_of = [&](const GEOSGeometry* ring) {
        Line line;
        for (int index = 0; index < GEOSGeomGetNumPoints_r(context, ring); ++index) {
            double column = 0;
            double row = 0;
            GEOSCoordSeq_getXY_r(context, GEOSGeom_getCoordSeq_r(context, ring), index, &column, &row);
            line.push_back(corner(row, column));
        }
        return line;
    };
    MultiPolygon area;
    for (int part = 0; !squares.empty() && part < GEOSGetNumGeometries_r(context, merged); ++part) {
        const GEOSGeometry* shape = GEOSGetGeometryN_r(context, merged, part);
        Polygon& polygon = area.emplace_back(Polygon{ring_of(GEOSGetExteriorRing_r(context, shape))});
        for (int hole = 0; hole < GEOSGetNumInteriorRings_r(context, shape); ++hole) {
            polygon.push_back(ring_of(GEOSGetInteriorRingN_r(context, shape, hole)));
        }
        orient(polygon);
    }
    GEOSGeom_destroy_r(context, merged);
    GEOSGeom_destroy_r(context, all);
    GEOS_finish_r(context);
    return area;
}

}  // namespace didban::routing
