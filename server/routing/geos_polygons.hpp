#pragma once

#include <geos_c.h>

#include "geo/geodesy.hpp"

namespace didban::routing {

/// Copies a polygon or a multipolygon out of GEOS. `to_position(x, y)` turns its coordinates into positions.
template <typename ToPosition>
MultiPolygon polygons_of(GEOSContextHandle_t context, const GEOSGeometry* geometry, ToPosition to_position) {
    const auto ring_of = [&](const GEOSGeometry* ring) {
        Line line;
        for (int index = 0; index < GEOSGeomGetNumPoints_r(context, ring); ++index) {
            double x = 0;
            double y = 0;
            GEOSCoordSeq_getXY_r(context, GEOSGeom_getCoordSeq_r(context, ring), index, &x, &y);
            line.push_back(to_position(x, y));
        }
        return line;
    };
    MultiPolygon area;
    if (GEOSisEmpty_r(context, geometry) != 0) {
        return area;
    }
    for (int part = 0; part < GEOSGetNumGeometries_r(context, geometry); ++part) {
        const GEOSGeometry* shape = GEOSGetGeometryN_r(context, geometry, part);
        Polygon& polygon = area.emplace_back(Polygon{ring_of(GEOSGetExteriorRing_r(context, shape))});
        for (int hole = 0; hole < GEOSGetNumInteriorRings_r(context, shape); ++hole) {
            polygon.push_back(ring_of(GEOSGetInteriorRingN_r(context, shape, hole)));
        }
        orient(polygon);
    }
    return area;
}

}  // namespace didban::routing
