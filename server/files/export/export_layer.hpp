#pragma once

#include <ogrsf_frmts.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "files/export/export_format.hpp"
#include "files/export/export_geometry.hpp"

namespace didban::files {

/// One layer of a GDAL dataset: its columns, and how values and geometries go into them.
class ExportLayer {
public:
    ExportLayer(GDALDataset& dataset, const ExportFormat& format, Projector& projector,
                const LayerSchema& schema);

    /// Writes one feature. Returns false if GDAL failed.
    bool add(const Geometry& geometry, std::span<const Value> values);

    /// Reports what the format could not store unchanged.
    void tell(const Warn& warn) const;

private:
    void create_layer(GDALDataset& dataset, const std::string& key_name, const std::string& geometry_name);
    int create_column(const std::string& name, FieldType type);
    std::vector<std::string> geometry_column_names() const;

    void set(OGRFeature& feature, int column, const Value& value);
    void set_geometry_columns(OGRFeature& feature, const OGRGeometry& geometry);
    void set_gpx_elements(OGRFeature& feature, std::span<const Value> values);

    /// GPX programs expect fixes as timed track points, and other points as waypoints.
    bool is_gpx_track() const { return format_.container == Container::gpx && schema_.name == "positions"; }

    const ExportFormat& format_;
    Projector& projector_;
    LayerSchema schema_;
    OGRLayer* layer_ = nullptr;
    /// The index of the GDAL column for each field of the schema.
    std::vector<int> columns_;
    std::vector<int> geometry_columns_;
    std::vector<std::string> renamed_;
    Losses losses_;
    std::uint64_t rows_ = 0;

    struct GpxTrack {
        Value code;
        Time last;
        int number = 0;
        int segment = 0;
    } track_;
};

}  // namespace didban::files
