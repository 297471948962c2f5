#pragma once

#include <ogr_geometry.h>

#include <memory>
#include <string>
#include <string_view>

#include "geo/feature.hpp"

namespace didban::files {

/// Transforms geometries from WGS 84 into the coordinate system of an export.
class Projector {
public:
    /// An empty `crs` means WGS 84. Throws InputError if the system is unknown.
    explicit Projector(std::string_view crs);

    OGRSpatialReference& crs() { return crs_; }
    bool keeps_wgs84() const { return !transformation_; }

    /// Returns the system's name, such as "EPSG:32639", or a PROJ string if it has no code.
    const std::string& label() const { return label_; }

    /// Returns how many decimals keep a millimetre, or in degrees the full precision of a stored position.
    int decimals() const;

    /// Returns the transformed geometry, or null if the geometry is empty. Throws InputError for a place that
    /// the system cannot show.
    std::unique_ptr<OGRGeometry> project(const Geometry& geometry) const;

    std::string to_wkt(const OGRGeometry& geometry) const;

private:
    OGRPoint project(Position position) const;
    void fill(OGRSimpleCurve& curve, const Line& line) const;

    OGRSpatialReference crs_;
    std::string label_;
    std::unique_ptr<OGRCoordinateTransformation> transformation_;
};

/// Returns each ring of the area as a line, for formats that cannot store areas.
std::unique_ptr<OGRGeometry> outlines(std::unique_ptr<OGRGeometry> area);

}  // namespace didban::files
