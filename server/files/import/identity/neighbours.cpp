#include "files/import/identity/neighbours.hpp"

#include <ogr_api.h>
#include <ogr_geometry.h>

#include <bit>
#include <unordered_map>

#include "files/gdal.hpp"
#include "geo/geodesy.hpp"

namespace didban::files {
namespace {

constexpr double farthest_neighbour_m = 30;
constexpr double most_correction_m = 100;
constexpr double gap_of_separate_areas_m = 50;
constexpr double least_share_of_corrected_area = 0.3;
constexpr std::size_t most_neighbours = 300;
/// Cells of this level are 2^13 units of 1e-7 degree wide, which is over 30 m up to latitude 70.
constexpr int level_of_points = 13;

OGRMultiPolygon to_ogr(const MultiPolygon& area) {
    OGRMultiPolygon made;
    for (const Polygon& rings : area) {
        OGRPolygon polygon;
        for (const Line& line : rings) {
            OGRLinearRing ring;
            for (const Position corner : line) {
                ring.addPoint(corner.lon.degrees(), corner.lat.degrees());
            }
            polygon.addRing(&ring);
        }
        made.addGeometry(&polygon);
    }
    return made;
}

struct Overlap {
    double of_both = 0;
    double of_smaller = 0;
};

/// Returns which share of the ground two areas have in common.
Overlap overlap_of(const Geometry& one, const Geometry& other) {
    const auto* first = std::get_if<MultiPolygon>(&one);
    const auto* second = std::get_if<MultiPolygon>(&other);
    if (first == nullptr || second == nullptr ||
        !registry::bounds_of(one).intersects(registry::bounds_of(other))) {
        return {};
    }
    const GdalErrors quiet;
    const OGRMultiPolygon a = to_ogr(*first);
    const OGRMultiPolygon b = to_ogr(*second);
    const std::unique_ptr<OGRGeometry> common(a.Intersection(&b));
    const double shared =
        common && common->getDimension() == 2 ? OGR_G_Area(OGRGeometry::ToHandle(common.get())) : 0;
    if (shared <= 0) {
        return {};
    }
    return {shared / (a.get_Area() + b.get_Area() - shared), shared / std::min(a.get_Area(), b.get_Area())};
}

/// A square of a grid. Each level doubles the size, and an area goes in the level that fits its own size.
struct GridCell {
    int level = 0;
    std::int64_t north = 0;
    std::int64_t east = 0;

    std::uint64_t key() const {
        return (static_cast<std::uint64_t>(north) << 32U) + (static_cast<std::uint64_t>(east) << 6U) + level;
    }
};

int level_of(const Box& box) {
    const std::int64_t size =
        std::max(std::int64_t{box.north.e7} - box.south.e7, std::int64_t{box.east.e7} - box.west.e7);
    return std::max(level_of_points, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(size))));
}

GridCell cell_of(const Box& box, int level) {
    return {level, (std::int64_t{box.north.e7} + box.south.e7) >> (level + 1),
            (std::int64_t{box.east.e7} + box.west.e7) >> (level + 1)};
}

using Cells = std::unordered_map<std::uint64_t, std::vector<std::size_t>>;

/// Returns the assets in the cells around the geometry, or none if there are too many.
std::vector<std::size_t> assets_around(const Geometry& geometry, const Cells& cells) {
    const Box box = registry::bounds_of(geometry);
    const int spread = std::holds_alternative<Position>(geometry) ? 0 : 1;
    std::vector<std::size_t> found;
    for (int level = level_of(box) - spread; level <= level_of(box) + spread; ++level) {
        const GridCell middle = cell_of(box, level);
        for (int step = 0; step < 9; ++step) {
            const auto cell =
                cells.find(GridCell{level, middle.north + step / 3 - 1, middle.east + step % 3 - 1}.key());
            if (cell == cells.end()) {
                continue;
            }
            if (found.size() + cell->second.size() > most_neighbours) {
                return {};
            }
            found.insert(found.end(), cell->second.begin(), cell->second.end());
        }
    }
    return found;
}

}  // namespace

double gap_m(const Geometry& one, const Geometry& other) {
    const auto* first = std::get_if<Position>(&one);
    const auto* second = std::get_if<Position>(&other);
    if (first != nullptr && second != nullptr) {
        return rough_distance_m(*first, *second);
    }
    return gap_of_separate_areas_m * (1 - overlap_of(one, other).of_both);
}

bool may_be_correction(const Geometry& one, const Geometry& other) {
    if (std::holds_alternative<Position>(one) && std::holds_alternative<Position>(other)) {
        return gap_m(one, other) <= most_correction_m;
    }
    return overlap_of(one, other).of_smaller >= least_share_of_corrected_area;
}

std::vector<Neighbour> find_neighbours(const std::vector<Traits>& rows,
                                       const std::vector<std::size_t>& free_rows,
                                       const std::vector<Traits>& assets,
                                       const std::vector<std::size_t>& free_assets, Shift shift) {
    Cells cells;
    for (const std::size_t asset : free_assets) {
        if (assets[asset].place != 0) {
            const Box box = registry::bounds_of(assets[asset].geometry);
            cells[cell_of(box, level_of(box)).key()].push_back(asset);
        }
    }
    std::vector<Neighbour> pairs;
    for (const std::size_t row : free_rows) {
        if (rows[row].place == 0) {
            continue;
        }
        Geometry geometry = rows[row].geometry;
        if (auto* point = std::get_if<Position>(&geometry)) {
            point->lat.e7 -= static_cast<std::int32_t>(shift.north);
            point->lon.e7 -= static_cast<std::int32_t>(shift.east);
        }
        for (const std::size_t asset : assets_around(geometry, cells)) {
            if (const double gap = gap_m(geometry, assets[asset].geometry); gap <= farthest_neighbour_m) {
                pairs.push_back({row, asset, gap});
            }
        }
    }
    return pairs;
}

}  // namespace didban::files
