#include "layers/encoding/geojson.hpp"

#include "codes/messages.hpp"
#include "geo/json_coordinates.hpp"
#include "geo/projection.hpp"
#include "util/json_writer.hpp"

namespace didban::layers {
namespace {

constexpr std::size_t piece_bytes = std::size_t{128} * 1024;

/// Writes a position, or arrays of them to any depth.
template <typename Coordinates>
void write_coordinates(JsonWriter& json, const Coordinates& coordinates, const Projection* projection) {
    if constexpr (!std::is_same_v<Coordinates, Position>) {
        json.begin_array();
        for (const auto& part : coordinates) {
            write_coordinates(json, part, projection);
        }
        json.end_array();
    } else if (projection == nullptr) {
        write_coordinates(json, coordinates);
    } else {
        const auto [first, second] = projection->project(coordinates);
        json.begin_array().value(first).value(second).end_array();
    }
}

void write_geometry(JsonWriter& json, const Geometry& geometry, const Projection* projection) {
    const auto write = [&](std::string_view start, const auto& coordinates) {
        write_coordinates(json.begin_object().encoded_key(start), coordinates, projection);
        json.end_object();
    };
    if (const auto* point = std::get_if<Position>(&geometry)) {
        write(R"("type":"Point","coordinates":)", *point);
    } else if (const auto* line = std::get_if<Line>(&geometry)) {
        write(R"("type":"LineString","coordinates":)", *line);
    } else if (const auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
        write(R"("type":"MultiPolygon","coordinates":)", *polygons);
    } else {
        json.value({});
    }
}

}  // namespace

void FeatureEncoder::begin(const LayerSchema& schema) {
    for (const Field& field : schema.fields) {
        JsonWriter(encoded_keys_.emplace_back()).key(field.name);
    }
}

void FeatureEncoder::share(std::span<const Value> values) {
    encoded_shared_.clear();
    JsonWriter json(encoded_shared_);
    for (shared_count_ = 0; shared_count_ < values.size(); ++shared_count_) {
        json.encoded_key(encoded_keys_[shared_count_]).value(values[shared_count_]);
    }
}

void FeatureEncoder::add(const Geometry& geometry, std::span<const Value> values) {
    if (!std::exchange(is_first_, false)) {
        text += style_.separator;
    }
    JsonWriter json(text);
    json.begin_object().encoded(R"("type":"Feature")");
    if (style_.with_ids) {
        json.key("id").text(id_);
    }
    write_geometry(json.encoded_key(R"("geometry":)"), geometry, style_.projection);
    json.encoded_key(R"("properties":)").begin_object().encoded(encoded_shared_);
    for (std::size_t index = 0; index < values.size(); ++index) {
        json.encoded_key(encoded_keys_[shared_count_ + index]).value(values[index]);
    }
    json.end_object().end_object();
}

void write_warnings(JsonWriter& json, const std::vector<std::string>& warnings) {
    if (warnings.empty()) {
        return;
    }
    json.key("warnings").begin_array();
    for (const std::string& warning : warnings) {
        json.text(warning);
    }
    json.end_array().key("warnings_fa").begin_array();
    for (const std::string& warning : warnings) {
        json.text(translate_message(warning));
    }
    json.end_array();
}

void GeoJsonWriter::begin(const LayerSchema& schema) {
    FeatureEncoder::begin(schema);
    JsonWriter json(text);
    json.begin_object().member("type", "FeatureCollection").member("name", schema.name);
    write_warnings(json, warnings_);
    json.key("features").begin_array();
    text += '\n';
}

void GeoJsonWriter::add(const Geometry& geometry, std::span<const Value> values) {
    FeatureEncoder::add(geometry, values);
    if (text.size() >= piece_bytes) {
        send_(text);
        text.clear();
    }
}

void GeoJsonWriter::finish() {
    send_(text + "\n]}\n");
}

}  // namespace didban::layers
