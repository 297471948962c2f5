#include "files/export/export_geometry.hpp"

#include "files/gdal.hpp"

namespace didban::files {
namespace {

std::string label_of(const OGRSpatialReference& crs) {
    const char* authority = crs.GetAuthorityName(nullptr);
    const char* number = crs.GetAuthorityCode(nullptr);
    if (authority != nullptr && number != nullptr) {
        return fmt::format("{}:{}", authority, number);
    }
    char* text = nullptr;
    crs.exportToProj4(&text);
    const std::unique_ptr<char, void (*)(void*)> owned(text, VSIFree);
    return text != nullptr ? text : crs.GetName();
}

}  // namespace

Projector::Projector(std::string_view crs) : crs_(crs.empty() ? wgs84() : parse_crs(crs)) {
    const OGRSpatialReference source = wgs84();
    if (is_wgs84(crs_)) {
        crs_ = source;
        return;
    }
    const GdalErrors errors;
    label_ = label_of(crs_);
    transformation_.reset(OGRCreateCoordinateTransformation(&source, &crs_));
    if (!transformation_) {
        refuse("cannot convert WGS 84 to {}: {}", crs_.GetName(), errors.reason());
    }
}

int Projector::decimals() const {
    if (crs_.IsGeographic() != 0) {
        return keeps_wgs84() ? 7 : 9;
    }
    return crs_.GetLinearUnits() > 1 ? 7 : 3;
}

OGRPoint Projector::project(Position position) const {
    double x = position.lon.degrees();
    double y = position.lat.degrees();
    if (!transformation_) {
        return {x, y};
    }
    if (transformation_->Transform(1, &x, &y) == 0 || !std::isfinite(x + y)) {
        refuse("latitude {}, longitude {} lies outside what {} can show", position.lat.degrees(),
               position.lon.degrees(), crs_.GetName());
    }
    const double scale = std::pow(10, decimals());
    return {std::round(x * scale) / scale, std::round(y * scale) / scale};
}

void Projector::fill(OGRSimpleCurve& curve, const Line& line) const {
    curve.setNumPoints(static_cast<int>(line.size()));
    for (int index = 0; const Position position : line) {
        const OGRPoint point = project(position);
        curve.setPoint(index++, point.getX(), point.getY());
    }
}

std::unique_ptr<OGRGeometry> Projector::project(const Geometry& geometry) const {
    if (const auto* position = std::get_if<Position>(&geometry)) {
        return std::make_unique<OGRPoint>(project(*position));
    }
    if (const auto* line = std::get_if<Line>(&geometry)) {
        auto curve = std::make_unique<OGRLineString>();
        fill(*curve, *line);
        return curve;
    }
    const auto* polygons = std::get_if<MultiPolygon>(&geometry);
    if (polygons == nullptr) {
        return nullptr;
    }
    auto area = std::make_unique<OGRMultiPolygon>();
    for (const Polygon& polygon : *polygons) {
        OGRPolygon part;
        for (const Line& line : polygon) {
            OGRLinearRing ring;
            fill(ring, line);
            part.addRing(&ring);
        }
        area->addGeometry(&part);
    }
    return area;
}

std::string Projector::to_wkt(const OGRGeometry& geometry) const {
    OGRWktOptions options;
    options.format = OGRWktFormat::F;
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
    options.xyPrecision = decimals();
#else
    options.precision = decimals();
#endif
    return geometry.exportToWkt(options);
}

std::unique_ptr<OGRGeometry> outlines(std::unique_ptr<OGRGeometry> area) {
    return std::unique_ptr<OGRGeometry>(OGRGeometryFactory::forceToMultiLineString(area.release()));
}

}  // namespace didban::files
