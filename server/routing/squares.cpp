#include "routing/squares.hpp"

#include "routing/geos_polygons.hpp"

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

Box Grid::box_of(Block block) const {
    const double side = 1 << block.level;
    Box box;
    box.extend(corner(block.place.row * side, block.place.column * side));
    box.extend(corner((block.place.row + 1) * side, (block.place.column + 1) * side));
    return box;
}

MultiPolygon Grid::outline(std::vector<Block> blocks) const {
    std::ranges::sort(blocks);
    GEOSContextHandle_t context = GEOS_init_r();
    // Neighbours in a row are joined here, because GEOS takes far longer to do it.
    std::vector<GEOSGeometry*> runs;
    for (std::size_t first = 0, end = 1; first < blocks.size(); ++end) {
        const auto [level, last] = blocks[end - 1];
        if (end == blocks.size() || blocks[end] != Block{level, {last.row, last.column + 1}}) {
            const double side = 1 << level;
            runs.push_back(GEOSGeom_createRectangle_r(context, blocks[first].place.column * side,
                                                      last.row * side, (last.column + 1) * side,
                                                      (last.row + 1) * side));
            first = end;
        }
    }
    GEOSGeometry* all =
        GEOSGeom_createCollection_r(context, GEOS_GEOMETRYCOLLECTION, runs.data(), runs.size());
    GEOSGeometry* merged = GEOSUnaryUnion_r(context, all);
    MultiPolygon area =
        polygons_of(context, merged, [&](double column, double row) { return corner(row, column); });
    GEOSGeom_destroy_r(context, merged);
    GEOSGeom_destroy_r(context, all);
    GEOS_finish_r(context);
    return area;
}

}  // namespace didban::routing
