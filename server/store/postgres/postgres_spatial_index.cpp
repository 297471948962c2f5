#include "store/postgres/postgres_spatial_index.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

std::string PostgresSpatialIndex::box_condition(std::string_view /*table*/) const {
    return "geom && ST_MakeEnvelope(?1, ?3, ?2, ?4, 4326) AND code >= ?5";
}

Box PostgresSpatialIndex::extent(std::string_view table) {
    return read_extent(
        database_.query(fmt::format("SELECT ST_YMin(box), ST_XMin(box), ST_YMax(box), ST_XMax(box) "
                                    "FROM (SELECT ST_Extent(geom) AS box FROM {}) AS whole",
                                    table)));
}

}  // namespace didban::store
