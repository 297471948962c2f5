#include "files/export/export_layer.hpp"

#include <algorithm>

#include "util/text.hpp"

namespace didban::files {
namespace {

using enum Container;

/// A GPX track starts a new segment after a gap longer than this.
constexpr Duration gpx_gap = std::chrono::minutes(10);

/// The fields that GDAL gives every GPX layer, except `name` and `time`, which mean the same as ours.
constexpr std::string_view gpx_own_fields =
    "ele,magvar,geoidheight,cmt,desc,src,link1_href,link1_text,link1_type,link2_href,link2_text,link2_type,"
    "sym,"
    "type,fix,sat,hdop,vdop,pdop,ageofdgpsdata,dgpsid,track_fid,track_seg_id,track_seg_point_id,track_name";

OGRwkbGeometryType ogr_type(GeometryType type) {
    switch (type) {
        case GeometryType::point: return wkbPoint;
        case GeometryType::line: return wkbLineString;
        case GeometryType::polygon: return wkbMultiPolygon;
        default: return wkbNone;
    }
}

/// Returns the type that the format stores. Times and booleans become text where a time would lose its zone
/// or its clock, or a boolean would become a number.
FieldType stored_type(FieldType type, const ExportFormat& format) {
    const bool is_typed = format.container == geopackage || format.container == geojson;
    if ((type == FieldType::time && !is_typed) ||
        (type == FieldType::boolean && !is_typed && !format.is_spreadsheet())) {
        return FieldType::text;
    }
    return type;
}

void set_time(OGRFeature& feature, int column, Time time) {
    constexpr int utc_flag = 100;
    const auto day = std::chrono::floor<std::chrono::days>(time);
    const std::chrono::year_month_day date(day);
    const std::chrono::hh_mm_ss clock(time - day);
    feature.SetField(column, static_cast<int>(date.year()),
                     static_cast<int>(static_cast<unsigned>(date.month())),
                     static_cast<int>(static_cast<unsigned>(date.day())),
                     static_cast<int>(clock.hours().count()), static_cast<int>(clock.minutes().count()),
                     static_cast<float>(to_seconds(clock.seconds() + clock.subseconds())), utc_flag);
}

}  // namespace

ExportLayer::ExportLayer(GDALDataset& dataset, const ExportFormat& format, Projector& projector,
                         const LayerSchema& schema)
    : format_(format), projector_(projector), schema_(schema) {
    ColumnNamer namer(format.container);
    std::vector<std::string> own = geometry_column_names();
    for (const std::string& name : own) {
        namer.take(name);
    }
    if (format.container == gpx) {
        for (const std::string_view name : split(gpx_own_fields, ',')) {
            namer.take(name);
        }
        for (const Field& standard : {Field{"time", FieldType::time}, Field{"number", FieldType::integer}}) {
            const auto is_same = [&](const Field& field) {
                return field.name == standard.name && field.type == standard.type;
            };
            if (std::ranges::none_of(schema.fields, is_same)) {
                namer.take(standard.name);
            }
        }
    }
    std::vector<std::string> names;
    for (const Field& field : schema.fields) {
        if (names.emplace_back(namer.take(field.name)) != field.name) {
            renamed_.push_back(fmt::format("{} is {}", printable(field.name), names.back()));
        }
    }
    create_layer(dataset, namer.take("fid"), namer.take("geom"));
    for (std::size_t index = 0; index < names.size(); ++index) {
        columns_.push_back(create_column(names[index], schema.fields[index].type));
    }
    for (const std::string& name : own) {
        geometry_columns_.push_back(
            create_column(name, name == "wkt" || name == "crs" ? FieldType::text : FieldType::real));
    }
}

std::vector<std::string> ExportLayer::geometry_column_names() const {
    using Names = std::vector<std::string>;
    if (!format_.is_table() || schema_.geometry == GeometryType::none) {
        return {};
    }
    const bool is_point = schema_.geometry == GeometryType::point;
    if (projector_.keeps_wgs84()) {
        return is_point ? Names{"lat", "lon"} : Names{"wkt"};
    }
    // A table cannot state its coordinate system, so it gets a column for it.
    return is_point ? Names{"x", "y", "crs"} : Names{"wkt", "crs"};
}

void ExportLayer::create_layer(GDALDataset& dataset, const std::string& key_name,
                               const std::string& geometry_name) {
    CPLStringList options;
    for (const char* option : format_.layer_options) {
        options.AddString(option);
    }
    OGRwkbGeometryType type = format_.is_table() ? wkbNone : ogr_type(schema_.geometry);
    std::string name = schema_.name;
    if (format_.container == geopackage) {
        options.SetNameValue("FID", key_name.c_str());
        options.SetNameValue("GEOMETRY_NAME", geometry_name.c_str());
        options.SetNameValue("DESCRIPTION", schema_.description.c_str());
    } else if (format_.container == geojson) {
        options.SetNameValue("COORDINATE_PRECISION", std::to_string(projector_.decimals()).c_str());
    } else if (is_gpx_track()) {
        name = "track_points";
    } else if (format_.container == gpx && type != wkbPoint) {
        type = wkbMultiLineString;
    }
    layer_ = dataset.CreateLayer(name.c_str(), type == wkbNone ? nullptr : &projector_.crs(), type,
                                 options.List());
    if (layer_ == nullptr) {
        fail("cannot create the layer {}: {}", schema_.name, CPLGetLastErrorMsg());
    }
}

int ExportLayer::create_column(const std::string& name, FieldType type) {
    if (const int standard = layer_->GetLayerDefn()->GetFieldIndex(name.c_str()); standard >= 0) {
        return standard;
    }
    OGRFieldDefn column(name.c_str(), OFTString);
    switch (stored_type(type, format_)) {
        case FieldType::integer: column.SetType(OFTInteger64); break;
        case FieldType::real: column.SetType(OFTReal); break;
        case FieldType::time: column.SetType(OFTDateTime); break;
        case FieldType::boolean:
            column.SetType(OFTInteger);
            column.SetSubType(OFSTBoolean);
            break;
        // The driver widens a column when a value needs it.
        case FieldType::text: column.SetWidth(format_.container == shapefile ? 24 : 0); break;
    }
    if (layer_->CreateField(&column) != OGRERR_NONE) {
        fail("cannot create the column '{}': {}", printable(name), CPLGetLastErrorMsg());
    }
    return layer_->GetLayerDefn()->GetFieldCount() - 1;
}

void ExportLayer::set(OGRFeature& feature, int column, const Value& value) {
    const OGRFieldDefn& definition = *feature.GetFieldDefnRef(column);
    if (is_null(value)) {
        // GeoJSON omits the key of an unset field, so it needs an explicit null. The XML formats would write
        // a null as an empty element.
        if (format_.container == geojson) {
            feature.SetFieldNull(column);
        }
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        feature.SetField(column,
                         fit_text(*text, format_.container, definition.GetNameRef(), losses_).c_str());
    } else if (definition.GetType() == OFTString) {
        feature.SetField(column, to_text(value).c_str());
    } else if (const auto* time = std::get_if<Time>(&value)) {
        set_time(feature, column, *time);
    } else if (const auto* real = std::get_if<double>(&value)) {
        feature.SetField(column, *real);
    } else if (const auto* whole = std::get_if<std::int64_t>(&value)) {
        feature.SetField(column, static_cast<GIntBig>(*whole));
    } else {
        feature.SetField(column, std::get<bool>(value) ? 1 : 0);
    }
}

void ExportLayer::set_geometry_columns(OGRFeature& feature, const OGRGeometry& geometry) {
    if (schema_.geometry == GeometryType::point) {
        const OGRPoint& point = *geometry.toPoint();
        const bool lat_first = projector_.keeps_wgs84();
        feature.SetField(geometry_columns_[0], lat_first ? point.getY() : point.getX());
        feature.SetField(geometry_columns_[1], lat_first ? point.getX() : point.getY());
    } else if (const std::string wkt = projector_.to_wkt(geometry);
               format_.container != xlsx || wkt.size() <= most_cell_letters) {
        feature.SetField(geometry_columns_[0], wkt.c_str());
    } else {
        losses_.add("'wkt' is empty where it would pass a cell's 32,767 letters; CSV or ODS would hold it");
    }
    if (!projector_.keeps_wgs84()) {
        set(feature, geometry_columns_.back(), projector_.label());
    }
}

void ExportLayer::set_gpx_elements(OGRFeature& feature, std::span<const Value> values) {
    const auto value_of = [&](std::string_view name) {
        const auto field = std::ranges::find(schema_.fields, name, &Field::name);
        return field == schema_.fields.end() ? Value() : values[field - schema_.fields.begin()];
    };
    const Value code = value_of("code");
    if (!is_gpx_track()) {
        // A GPS receiver shows only the name, so the code is used where there is no name.
        if (is_null(value_of("name"))) {
            set(feature, feature.GetFieldIndex("name"), code);
        }
        return;
    }
    const Time time = std::get<Time>(value_of("time"));
    if (time - track_.last > gpx_gap) {
        ++track_.segment;
    }
    if (code != track_.code) {
        ++track_.number;
    }
    track_.last = time;
    track_.code = code;
    feature.SetField("track_fid", track_.number);
    feature.SetField("track_seg_id", track_.segment);
    set(feature, feature.GetFieldIndex("track_name"), code);
    set(feature, feature.GetFieldIndex("ele"), value_of("altitude"));
}

bool ExportLayer::add(const Geometry& geometry, std::span<const Value> values) {
    if (format_.is_spreadsheet() && ++rows_ > most_sheet_rows) {
        refuse("a sheet holds at most {} rows; export a shorter period, or to CSV or GeoPackage",
               most_sheet_rows);
    }
    std::unique_ptr<OGRGeometry> shape = projector_.project(geometry);
    if (format_.container == gpx && !shape) {
        losses_.add("GPX cannot hold a feature with no position, so those were left out");
        return true;
    }
    OGRFeature feature(layer_->GetLayerDefn());
    for (std::size_t index = 0; index < values.size(); ++index) {
        set(feature, columns_.at(index), values[index]);
    }
    if (format_.container == gpx) {
        set_gpx_elements(feature, values);
        if (schema_.geometry == GeometryType::polygon) {
            losses_.add("GPX has no areas, so their outlines were written as tracks");
            shape = outlines(std::move(shape));
        }
    }
    if (shape && !geometry_columns_.empty()) {
        set_geometry_columns(feature, *shape);
    } else if (shape) {
        feature.SetGeometryDirectly(shape.release());
    }
    return layer_->CreateFeature(&feature) == OGRERR_NONE;
}

void ExportLayer::tell(const Warn& warn) const {
    if (!renamed_.empty()) {
        warn("columns were renamed to fit the format: " + join(renamed_, ", "));
    }
    losses_.tell(warn);
}

}  // namespace didban::files
