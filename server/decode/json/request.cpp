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

Position read_lon_lat(Json pair) {
    const auto numbers = read_list(pair, [](Json item) { return item.try_number(); });
    if (numbers.size() < 2 || !numbers[0] || !numbers[1]) {
        refuse("a position must be [longitude, latitude]");
    }
    return {Latitude::degrees(*numbers[1]), Longitude::degrees(*numbers[0])};
}

Polygon read_polygon(Json rings) {
    return read_list(rings, [](Json ring) { return read_list(ring, read_lon_lat); });
}

Geometry read_geometry(Json geometry) {
    const std::string_view type = geometry["type"].text().value_or("");
    const Json coordinates = geometry["coordinates"];
    if (type == "Point") {
        return read_lon_lat(coordinates);
    }
    if (type != "Polygon" && type != "MultiPolygon") {
        refuse("the geometry must be a GeoJSON Point, Polygon or MultiPolygon");
    }
    return type == "Polygon" ? MultiPolygon{read_polygon(coordinates)} : read_list(coordinates, read_polygon);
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

}  // namespace

JsonRequest parse_json_request(std::string_view json) {
    JsonParser parser;
    const Json object = parser.parse(json);
    if (!object.is_object()) {
        refuse("the body must be a JSON object");
    }
    JsonRequest request;
    const auto add = [&](const std::string& name, Json value) {
        if (request.values.size() == most_members) {
            refuse("the body has more than {} members", most_members);
        }
        request.values.emplace_back(name, read_value(name, value));
    };
    object.for_each([&](std::string_view name, Json value) {
        if (name == "geometry") {
            request.geometry = value.is_blank() ? Geometry() : read_geometry(value);
        } else if (name == "extra" && value.is_object()) {
            value.for_each(
                [&](std::string_view column, Json cell) { add("extra." + std::string(column), cell); });
        } else if (name != "decoded") {
            add(std::string(name), value);
        }
    });
    return request;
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
        return read_lon_lat(geometry["coordinates"]);
    }
    if (type == "LineString") {
        return std::vector<Line>{read_list(geometry["coordinates"], read_lon_lat)};
    }
    if (type == "MultiLineString") {
        return read_polygon(geometry["coordinates"]);
    }
    if (type != "Polygon" && type != "MultiPolygon") {
        refuse("the geometry must be a GeoJSON Point, LineString, MultiLineString, Polygon or MultiPolygon");
    }
    return std::get<MultiPolygon>(read_geometry(geometry));
}

}  // namespace didban::decode
