#include "layers/filter/shape.hpp"

#include <geos_c.h>

#include "geo/projection.hpp"
#include "util/text.hpp"

namespace didban::layers {

class ShapeContext {
public:
    explicit ShapeContext(std::string_view uri) : projection(uri) {}

    GEOSContextHandle_t geos() const { return handle_.get(); }

    Projection projection;

private:
    std::unique_ptr<GEOSContextHandle_HS, void (*)(GEOSContextHandle_t)> handle_{GEOS_init_r(),
                                                                                 GEOS_finish_r};
};

struct GeosDeleter {
    GEOSContextHandle_t geos = nullptr;

    void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(geos, geometry); }
    void operator()(const GEOSPreparedGeometry* geometry) const {
        GEOSPreparedGeom_destroy_r(geos, geometry);
    }
    void operator()(GEOSWKTReader* reader) const { GEOSWKTReader_destroy_r(geos, reader); }
};

template <typename Object>
using GeosOwned = std::unique_ptr<Object, GeosDeleter>;

namespace {

/// Returns null if the coordinate system cannot show one of the positions.
GEOSCoordSequence* sequence_of(const ShapeContext& context, std::span<const Position> positions) {
    std::vector<double> coordinates;
    for (const Position position : positions) {
        const auto [x, y] = context.projection.project(position);
        if (!std::isfinite(x) || !std::isfinite(y)) {
            return nullptr;
        }
        coordinates.insert(coordinates.end(), {x, y});
    }
    return GEOSCoordSeq_copyFromBuffer_r(context.geos(), coordinates.data(), positions.size(), 0, 0);
}

using GeosMaker = GEOSGeometry* (*)(GEOSContextHandle_t, GEOSCoordSequence*);

GeosOwned<GEOSGeometry> to_geos(const ShapeContext& context, std::span<const Position> positions,
                                GeosMaker make) {
    GEOSCoordSequence* sequence = sequence_of(context, positions);
    return {sequence != nullptr ? make(context.geos(), sequence) : nullptr, {context.geos()}};
}

GeosOwned<GEOSGeometry> to_geos(const ShapeContext& context, const Polygon& polygon) {
    std::vector<GeosOwned<GEOSGeometry>> rings;
    for (const Line& ring : polygon) {
        rings.push_back(to_geos(context, ring, GEOSGeom_createLinearRing_r));
    }
    if (rings.empty() || std::ranges::any_of(rings, [](const auto& ring) { return !ring; })) {
        return nullptr;
    }
    // The polygon takes over its rings.
    std::vector<GEOSGeometry*> taken;
    std::ranges::transform(rings, std::back_inserter(taken), [](auto& ring) { return ring.release(); });
    return {GEOSGeom_createPolygon_r(context.geos(), taken.front(), taken.data() + 1, taken.size() - 1),
            {context.geos()}};
}

std::string rectangle_text(const std::array<double, 4>& edges) {
    return fmt::format("(({0} {1},{2} {1},{2} {3},{0} {3},{0} {1}))", edges[0], edges[1], edges[2], edges[3]);
}

std::string box_text(const Projection& projection, const std::array<double, 4>& edges) {
    std::vector<std::array<double, 4>> parts{edges};
    if (const std::optional<std::size_t> west = projection.longitude_axis();
        west && edges.at(*west) > edges.at(*west + 2)) {
        if (edges.at(*west) > 180 || edges.at(*west + 2) < -180) {
            refuse("a box across the antimeridian needs longitudes from -180 to 180");
        }
        parts.push_back(edges);
        parts[0].at(*west + 2) = 180;
        parts[1].at(*west) = -180;
    }
    std::vector<std::string> rectangles;
    for (const std::array<double, 4>& part : parts) {
        if (part[0] > part[2] || part[1] > part[3]) {
            refuse("a box gives its least coordinates first, and then its greatest");
        }
        rectangles.push_back(rectangle_text(part));
    }
    return parts.size() == 1 ? "POLYGON" + rectangles[0] : "MULTIPOLYGON(" + join(rectangles, ",") + ")";
}

}  // namespace

struct FilterShape::Prepared {
    // The members are destroyed from the last to the first, so the context outlives its geometries.
    std::shared_ptr<ShapeContext> context;
    GeosOwned<GEOSGeometry> geometry;
    GeosOwned<const GEOSPreparedGeometry> indexed;

    bool intersects(const GEOSGeometry* other) const {
        return other != nullptr && GEOSPreparedIntersects_r(context->geos(), indexed.get(), other) == 1;
    }
};

std::shared_ptr<ShapeContext> make_shape_context(std::string_view uri) {
    return std::make_shared<ShapeContext>(uri);
}

FilterShape::FilterShape(std::shared_ptr<ShapeContext> context, std::string_view wkt) {
    GEOSContextHandle_t geos = context->geos();
    const GeosOwned<GEOSWKTReader> reader(GEOSWKTReader_create_r(geos), {geos});
    GeosOwned<GEOSGeometry> geometry(GEOSWKTReader_read_r(geos, reader.get(), std::string(wkt).c_str()),
                                     {geos});
    if (!geometry || GEOSisEmpty_r(geos, geometry.get()) != 0) {
        refuse("'{}' is not a geometry such as POINT(51.4 35.7); a polygon must end where it starts",
               printable(wkt));
    }
    GeosOwned<const GEOSPreparedGeometry> indexed(GEOSPrepare_r(geos, geometry.get()), {geos});
    prepared_ =
        std::make_shared<Prepared>(Prepared{std::move(context), std::move(geometry), std::move(indexed)});
}

FilterShape::FilterShape(const std::shared_ptr<ShapeContext>& context, const std::array<double, 4>& edges)
    : FilterShape(context, box_text(context->projection, edges)) {}

bool FilterShape::intersects(const Geometry& geometry) const {
    const ShapeContext& context = *prepared_->context;
    if (const auto* point = std::get_if<Position>(&geometry)) {
        return prepared_->intersects(to_geos(context, {point, 1}, GEOSGeom_createPoint_r).get());
    }
    if (const auto* line = std::get_if<Line>(&geometry)) {
        return prepared_->intersects(to_geos(context, *line, GEOSGeom_createLineString_r).get());
    }
    return std::ranges::any_of(std::get<MultiPolygon>(geometry), [&](const Polygon& polygon) {
        return prepared_->intersects(to_geos(context, polygon).get());
    });
}

bool FilterShape::intersects(const FilterShape& other) const {
    return prepared_->intersects(other.prepared_->geometry.get());
}

Box FilterShape::bounds() const {
    Projection::Point least{};
    Projection::Point most{};
    GEOSGeom_getExtent_r(prepared_->context->geos(), prepared_->geometry.get(), &least.front(), &least.back(),
                         &most.front(), &most.back());
    return prepared_->context->projection.cover(least, most);
}

}  // namespace didban::layers
