#include "services/uploads/upload_report.hpp"

#include <algorithm>
#include <span>

#include "codes/messages.hpp"
#include "geo/json_coordinates.hpp"
#include "services/imports/file_import.hpp"

namespace didban::services {
namespace {

void write_preview_geometry(JsonWriter& json, const Geometry& geometry) {
    if (const auto* point = std::get_if<Position>(&geometry)) {
        json.begin_object().member("type", "Point").key("coordinates");
        write_coordinates(json, *point);
        json.end_object();
    } else if (const auto* line = std::get_if<Line>(&geometry)) {
        json.begin_object().member("type", "LineString").key("coordinates");
        write_coordinates(json, *line);
        json.end_object();
    } else if (const auto* area = std::get_if<MultiPolygon>(&geometry)) {
        json.begin_object().member("type", "MultiPolygon").key("coordinates").begin_array();
        for (const Polygon& polygon : *area) {
            write_coordinates(json, polygon);
        }
        json.end_array().end_object();
    } else {
        json.value({});
    }
}

void extend_bounds(Box& bounds, const Geometry& geometry) {
    if (const auto* line = std::get_if<Line>(&geometry)) {
        for (const Position point : *line) {
            bounds.extend(point);
        }
    } else if (const auto* point = std::get_if<Position>(&geometry)) {
        bounds.extend(*point);
    } else if (const auto* area = std::get_if<MultiPolygon>(&geometry)) {
        for (const Polygon& polygon : *area) {
            extend_bounds(bounds, polygon.front());
        }
    }
}

}  // namespace

void PreviewFeatures::add(const Geometry& geometry, const Properties& properties) {
    extend_bounds(bounds_, geometry);
    const std::size_t index = count_++;
    if (index % step_ != 0) {
        return;
    }
    if (features_.size() == most_features) {
        for (std::size_t kept = 1; kept < most_features / 2; ++kept) {
            features_[kept] = std::move(features_[2 * kept]);
        }
        features_.resize(most_features / 2);
        step_ *= 2;
    }
    JsonWriter json(features_.emplace_back());
    json.begin_object().member("type", "Feature").key("properties").object(properties).key("geometry");
    write_preview_geometry(json, geometry);
    json.end_object();
}

void PreviewFeatures::write(JsonWriter& json) const {
    json.begin_object()
        .member("type", "FeatureCollection")
        .member("count", static_cast<std::int64_t>(count_));
    if (bounds_.south <= bounds_.north) {
        json.key("bbox").begin_array().value(bounds_.west.degrees()).value(bounds_.south.degrees());
        json.value(bounds_.east.degrees()).value(bounds_.north.degrees()).end_array();
    }
    json.key("features").begin_array();
    for (const std::string& feature : features_) {
        json.encoded(feature);
    }
    json.end_array().end_object();
}

void write_columns(JsonWriter& json, const files::Table& table) {
    json.key("columns").begin_array();
    for (const files::ColumnUse& use : findings_of(table, {}).columns) {
        json.object({{"heading", use.heading},
                     {"field", text_or_null(use.field)},
                     {"unit", text_or_null(use.unit)},
                     {"extra", use.is_extra}});
    }
    json.end_array().member("crs", text_or_null(table.crs)).member("row_word", table.unit);
    json.member("sheet", text_or_null(table.layer)).key("sheets").begin_array();
    for (const std::string& sheet : table.layers) {
        json.text(sheet);
    }
    json.end_array();
}

std::string UploadReport::json() const {
    std::string text;
    JsonWriter json(text);
    json.begin_object().members({{"layer", layer}, {"imported", is_imported}, {"digest", digest}});
    json.key("counts").begin_object();
    for (const auto& [name, count] : counts) {
        json.member(name, static_cast<std::int64_t>(count));
    }
    json.end_object();
    write_columns(json, table);
    json.key("warnings").begin_array();
    for (const std::string& note : table.notes) {
        json.object({{"text", note}, {"text_fa", translate_message(note)}});
    }
    json.end_array().member("bad_count", std::ssize(bad)).key("bad").begin_array();
    for (const files::BadRow& row : std::span(bad).first(std::min(bad.size(), most_bad_rows))) {
        json.object({{"row", static_cast<std::int64_t>(row.number)},
                     {"reason", row.reason},
                     {"reason_fa", translate_message(row.reason)}});
    }
    json.end_array().key("preview");
    preview.write(json);
    json.end_object();
    return text;
}

}  // namespace didban::services
