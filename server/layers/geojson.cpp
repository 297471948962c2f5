#include "layers/geojson.hpp"

#include "core/json_writer.hpp"

namespace didban {
namespace {

constexpr std::size_t piece_bytes = std::size_t{128} * 1024;

void write_geometry(JsonWriter& json, const Geometry& geometry) {
    if (const auto* point = std::get_if<Position>(&geometry)) {
        json.begin_object().encoded_key(R"("type":"Point","coordinates":)").position(*point).end_object();
    } else if (const auto* line = std::get_if<Line>(&geometry)) {
        json.begin_object().encoded_key(R"("type":"LineString","coordinates":)").line(*line).end_object();
    } else if (const auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
        json.begin_object().encoded_key(R"("type":"MultiPolygon","coordinates":)").begin_array();
        for (const Polygon& polygon : *polygons) {
            json.polygon(polygon);
        }
        json.end_array().end_object();
    } else {
        json.value({});
    }
}

const char* json_type(FieldType type) {
    switch (type) {
        case FieldType::integer: return "integer";
        case FieldType::real: return "number";
        case FieldType::boolean: return "boolean";
        default: return "string";
    }
}

const char* geometry_name(GeometryType type) {
    return type == GeometryType::line      ? "LineString"
           : type == GeometryType::polygon ? "MultiPolygon"
                                           : "Point";
}

}  // namespace

void GeoJsonWriter::begin(const LayerSchema& schema) {
    for (const Field& field : schema.fields) {
        JsonWriter(encoded_keys_.emplace_back()).key(field.name);
    }
    JsonWriter json(buffer_);
    json.begin_object()
        .member("type", "FeatureCollection")
        .member("name", schema.name)
        .key("features")
        .begin_array();
}

void GeoJsonWriter::share(std::span<const Value> values) {
    encoded_shared_.clear();
    JsonWriter json(encoded_shared_);
    for (shared_count_ = 0; shared_count_ < values.size(); ++shared_count_) {
        json.encoded_key(encoded_keys_[shared_count_]).value(values[shared_count_]);
    }
}

void GeoJsonWriter::add(const Geometry& geometry, std::span<const Value> values) {
    buffer_ += std::string_view(",\n").substr(std::exchange(is_first_, false) ? 1 : 0);
    JsonWriter json(buffer_);
    json.begin_object().encoded_key(R"("type":"Feature","geometry":)");
    write_geometry(json, geometry);
    json.encoded_key(R"("properties":)").begin_object().encoded(encoded_shared_);
    for (std::size_t index = 0; index < values.size(); ++index) {
        json.encoded_key(encoded_keys_[shared_count_ + index]).value(values[index]);
    }
    json.end_object().end_object();
    if (buffer_.size() >= piece_bytes) {
        send_(buffer_);
        buffer_.clear();
    }
}

void GeoJsonWriter::finish() {
    send_(buffer_ + "\n]}\n");
}

std::string feature_json_schema(const LayerSchema& schema) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().members({{"$schema", "http://json-schema.org/draft-07/schema#"},
                                 {"title", schema.name},
                                 {"description", schema.description},
                                 {"type", "object"}});
    json.key("required").begin_array().text("type").text("geometry").text("properties").end_array();
    json.key("properties").begin_object().key("type").object({{"const", "Feature"}});
    json.key("geometry").begin_object().key("type").begin_array().text("object").text("null").end_array();
    json.key("properties").begin_object().key("type").object({{"const", geometry_name(schema.geometry)}});
    json.end_object().end_object();
    json.key("properties").begin_object().member("type", "object").key("required").begin_array();
    for (const Field& field : schema.fields) {
        json.text(field.name);
    }
    json.end_array().key("properties").begin_object();
    for (const Field& field : schema.fields) {
        json.key(field.name).begin_object().member("description", field.description);
        json.key("type").begin_array().text(json_type(field.type)).text("null").end_array();
        if (field.type == FieldType::time) {
            json.member("format", "date-time");
        }
        json.end_object();
    }
    json.end_object().end_object().end_object().end_object();
    return text;
}

}  // namespace didban
