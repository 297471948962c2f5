#include "decode/json/request.hpp"

#include "decode/json/json.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

constexpr std::size_t most_members = 1000;

template <typename Read>
auto read_list(Json list, Read read) {
    if (!list.is_array()) {
        refuse("the geometry's coordinates are not nested as its type needs");
    }
    std::vector<decltype(read(list))> items;
    list.for_each([&](std::string_view, Json item) { items.push_back(read(item)); });
    return items;
}

Position from_lon_lat(double lon, double lat) {
    return {Latitude::degrees(lat), Longitude::degrees(lon)};
}

Position read_pair(Json pair, const PositionReader& to_position) {
    const auto numbers = read_list(pair, [](Json item) { return item.try_number(); });
    if (numbers.size() < 2 || !numbers[0] || !numbers[1]) {
        refuse("a position must be [longitude, latitude]");
    }
    return to_position(*numbers[0], *numbers[1]);
}

Line read_line(Json pairs, const PositionReader& to_position) {
    return read_list(pairs, [&](Json pair) { return read_pair(pair, to_position); });
}

Polygon read_polygon(Json rings, const PositionReader& to_position) {
    return read_list(rings, [&](Json ring) { return read_line(ring, to_position); });
}

Geometry read_geometry(Json geometry, const PositionReader& to_position = from_lon_lat) {
    const std::string_view type = geometry["type"].text().value_or("");
    const Json coordinates = geometry["coordinates"];
    if (type == "Point") {
        return read_pair(coordinates, to_position);
    }
    if (type == "Polygon") {
        return MultiPolygon{read_polygon(coordinates, to_position)};
    }
    if (type != "MultiPolygon") {
        refuse("the geometry must be a GeoJSON Point, Polygon or MultiPolygon");
    }
    return read_list(coordinates, [&](Json rings) { return read_polygon(rings, to_position); });
}

Value read_value(std::string_view name, Json value) {
    if (value.is_blank()) {
        return {};
    }
    if (const auto text = value.text()) {
        return std::string(*text);
    }
    if (value.is_array()) {
        return join(read_list(value,
                              [&](Json item) {
                                  if (!item.text()) {
                                      refuse("'{}' may list only texts", printable(name));
                                  }
                                  return std::string(*item.text());
                              }),
                    ";");
    }
    if (const auto digits = value.label()) {
        // A number that is too large for an integer is kept as text, so that no digit is lost.
        return digits->size() <= 18 ? Value(std::int64_t{std::stoll(*digits)}) : Value(*digits);
    }
    if (const auto number = value.try_number()) {
        return *number;
    }
    if (const auto flag = value.flag()) {
        return *flag;
    }
    refuse("'{}' must be text, a number, true, false or null", printable(name));
}

void add_value(Properties& values, const std::string& name, Json value) {
    if (values.size() == most_members) {
        refuse("the body has more than {} members", most_members);
    }
    values.emplace_back(name, read_value(name, value));
}

}  // namespace

JsonRequest parse_json_request(std::string_view json) {
    JsonParser parser;
    return read_json_request(parser.parse(json));
}

JsonRequest read_json_request(Json object) {
    if (!object.is_object()) {
        refuse("the body must be a JSON object");
    }
    JsonRequest request;
    object.for_each([&](std::string_view name, Json value) {
        if (name == "geometry") {
            request.geometry = value.is_blank() ? Geometry() : read_geometry(value);
        } else if (name == "extra" && value.is_object()) {
            value.for_each([&](std::string_view column, Json cell) {
                add_value(request.values, "extra." + std::string(column), cell);
            });
        } else if (name != "decoded") {
            add_value(request.values, std::string(name), value);
        }
    });
    return request;
}

JsonFeature parse_json_feature(std::string_view json, const PositionReader& to_position) {
    JsonParser parser;
    const Json object = parser.parse(json);
    const Json properties = object["properties"];
    const Json geometry = object["geometry"];
    if (object["type"].text().value_or("Feature") != "Feature" ||
        (!properties.exists() && !geometry.exists()) || (!properties.is_blank() && !properties.is_object())) {
        refuse("the body must be one GeoJSON Feature, with its fields in properties");
    }
    JsonFeature feature{object["id"].label()};
    if (properties.is_object()) {
        properties.for_each([&](std::string_view name, Json value) {
            add_value(feature.properties, std::string(name), value);
        });
    }
    if (geometry.exists()) {
        feature.geometry = geometry.is_blank() ? Geometry() : read_geometry(geometry, to_position);
    }
    return feature;
}

Properties parse_json_properties(std::string_view json) {
    thread_local JsonParser parser;
    Properties properties;
    parser.parse(json).for_each([&](std::string_view name, Json value) {
        const std::optional<std::string> digits = value.label();
        properties.emplace_back(name, value.text() ? Value(*digits)
                                      : digits     ? Value(std::int64_t{std::stoll(*digits)})
                                                   : read_value(name, value));
    });
    return properties;
}

Geometry parse_json_geometry(std::string_view json) {
    JsonParser parser;
    return read_geometry(parser.parse(json));
}

JsonShape read_json_shape(Json geometry) {
    const std::string_view type = geometry["type"].text().value_or("");
    if (type == "Point") {
        return read_pair(geometry["coordinates"], from_lon_lat);
    }
    if (type == "LineString") {
        return std::vector<Line>{read_line(geometry["coordinates"], from_lon_lat)};
    }
    if (type == "MultiLineString") {
        return read_polygon(geometry["coordinates"], from_lon_lat);
    }
    if (type != "Polygon" && type != "MultiPolygon") {
        refuse("the geometry must be a GeoJSON Point, LineString, MultiLineString, Polygon or MultiPolygon");
    }
    return std::get<MultiPolygon>(read_geometry(geometry));
}

}  // namespace didban::decode
