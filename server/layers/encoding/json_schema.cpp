#include "layers/encoding/json_schema.hpp"

#include "layers/filter/expression.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

const char* json_type(FieldType type) {
    switch (type) {
        case FieldType::integer: return "integer";
        case FieldType::real: return "number";
        case FieldType::boolean: return "boolean";
        default: return "string";
    }
}

const char* geometry_name(GeometryType type) {
    switch (type) {
        case GeometryType::line: return "LineString";
        case GeometryType::polygon: return "MultiPolygon";
        default: return "Point";
    }
}

void write_type(JsonWriter& json, const char* type, Nulls nulls) {
    if (nulls == Nulls::in_type) {
        json.key("type").begin_array().text(type).text("null").end_array();
    } else {
        json.member("type", type).member("nullable", true);
    }
}

}  // namespace

std::string feature_json_schema(const LayerSchema& schema, Nulls nulls) {
    std::string text;
    JsonWriter json(text);
    json.begin_object();
    if (nulls == Nulls::in_type) {
        json.member("$schema", "http://json-schema.org/draft-07/schema#");
    }
    json.members({{"title", schema.name}, {"description", schema.description}, {"type", "object"}});
    json.key("required").begin_array().text("type").text("geometry").text("properties").end_array();
    json.key("properties").begin_object().key("type").object({{"const", "Feature"}});
    write_type(json.key("geometry").begin_object(), "object", nulls);
    json.key("properties").begin_object().key("type").object({{"const", geometry_name(schema.geometry)}});
    json.end_object().end_object();
    json.key("properties").begin_object().member("type", "object").key("required").begin_array();
    for (const Field& field : schema.fields) {
        json.text(field.name);
    }
    json.end_array().key("properties").begin_object();
    for (const Field& field : schema.fields) {
        write_type(json.key(field.name).begin_object().member("description", field.description),
                   json_type(field.type), nulls);
        if (field.type == FieldType::time) {
            json.member("format", "date-time");
        }
        json.end_object();
    }
    json.end_object().end_object().end_object().end_object();
    return text;
}

std::string queryables_json_schema(const LayerSchema& schema, const std::string& address) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().members({{"$schema", "https://json-schema.org/draft/2020-12/schema"},
                                 {"$id", address},
                                 {"title", schema.name},
                                 {"type", "object"},
                                 {"additionalProperties", false}});
    json.key("properties").begin_object().key(geometry_property);
    json.object({{"title", geometry_property},
                 {"format", "geometry-" + ascii_lower(geometry_name(schema.geometry))},
                 {"x-ogc-role", "primary-geometry"}});
    for (const Field& field : schema.fields) {
        // In a filter this name always means the geometry, even if the operator has such a column.
        if (field.name == geometry_property) {
            continue;
        }
        json.key(field.name).begin_object();
        json.members(
            {{"title", field.name}, {"description", field.description}, {"type", json_type(field.type)}});
        if (field.type == FieldType::time) {
            json.member("format", "date-time");
        }
        json.end_object();
    }
    json.end_object().end_object();
    return text;
}

}  // namespace didban::layers
