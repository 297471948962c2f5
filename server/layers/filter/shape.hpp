#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "geo/feature.hpp"

namespace didban::layers {

/// The coordinate system of a filter's shapes, and the GEOS context that they share.
class ShapeContext;

/// Throws InputError unless `uri` is one of Projection::uris().
std::shared_ptr<ShapeContext> make_shape_context(std::string_view uri);

/// A geometry that is written in a filter. Only one thread may use the shapes of a context.
class FilterShape {
public:
    /// Throws InputError if the text is not well-known text.
    FilterShape(std::shared_ptr<ShapeContext> context, std::string_view wkt);

    /// Makes a box from its least and then its greatest coordinates. If its western edge is east of its
    /// eastern edge, it crosses the antimeridian. Throws InputError for edges in any other wrong order.
    FilterShape(const std::shared_ptr<ShapeContext>& context, const std::array<double, 4>& edges);

    /// Returns true if the two share a point. `geometry` must not be empty.
    bool intersects(const Geometry& geometry) const;
    bool intersects(const FilterShape& other) const;

    /// Returns a box in degrees that holds the shape.
    Box bounds() const;

private:
    struct Prepared;
    std::shared_ptr<const Prepared> prepared_;
};

}  // namespace didban::layers
