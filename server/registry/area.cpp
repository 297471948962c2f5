#include "registry/area.hpp"

#include <geos_c.h>

#include "geo/json_coordinates.hpp"
#include "util/json_writer.hpp"

namespace didban::registry {

bool is_valid_area(const MultiPolygon& area) {
    const auto has_rings = [](const Polygon& polygon) {
        return !polygon.empty() &&
               std::ranges::all_of(polygon, [](const Line& ring) { return ring.size() >= 4; });
    };
    if (area.empty() || !std::ranges::all_of(area, has_rings)) {
        return false;
    }
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("type", "MultiPolygon").key("coordinates").begin_array();
    for (const Polygon& polygon : area) {
        write_coordinates(json, polygon);
    }
    json.end_array().end_object();

    GEOSContextHandle_t context = GEOS_init_r();
    GEOSGeoJSONReader* reader = GEOSGeoJSONReader_create_r(context);
    GEOSGeometry* geometry = GEOSGeoJSONReader_readGeometry_r(context, reader, text.c_str());
    const bool is_valid = geometry != nullptr && GEOSisValid_r(context, geometry) == 1;
    GEOSGeom_destroy_r(context, geometry);
    GEOSGeoJSONReader_destroy_r(context, reader);
    GEOS_finish_r(context);
    return is_valid;
}

}  // namespace didban::registry
