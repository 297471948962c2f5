#pragma once

#include <ogr_geometry.h>

#include <memory>
#include <string>
#include <string_view>

#include "geo/feature.hpp"

namespace didban::files {

/// Carries geometries from WGS 84 into an export's coordinate system.
class Projector {
public:
    /// Empty for WGS 84. Throws InputError.
    explicit Projector(std::string_view crs);

    OGRSpatialReference& crs() { return crs_; }
    bool keeps_wgs84() const { return !transformation_; }

    /// Such as "EPSG:32639", or a PROJ string for a system that has no code.
    const std::string& label() const { return label_; }

    /// The decimals that keep a millimetre, or all that a stored position has.
    int decimals() const;

    /// Null for no geometry. Throws InputError for a place that the system cannot show.
    std::unique_ptr<OGRGeometry> project(const Geometry& geometry) const;

    std::string to_wkt(const OGRGeometry& geometry) const;

private:
    OGRPoint project(Position position) const;
    void fill(OGRSimpleCurve& curve, const Line& line) const;

    OGRSpatialReference crs_;
    std::string label_;
    std::unique_ptr<OGRCoordinateTransformation> transformation_;
};

/// Every ring as a line, for a format without areas.
std::unique_ptr<OGRGeometry> outlines(std::unique_ptr<OGRGeometry> area);

}  // namespace didban::files
