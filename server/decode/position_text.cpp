#include "decode/position_text.hpp"

#include "codes/persian.hpp"
#include "decode/json/json.hpp"
#include "util/text.hpp"

namespace didban::decode {

Position parse_json_position(std::string_view json) {
    JsonParser parser;
    const Json root = parser.parse(json);
    const auto degrees = [&](std::string_view name) {
        const std::optional<double> number = root[name].number(name);
        if (!number) {
            refuse("{} is missing", name);
        }
        return *number;
    };
    return {Latitude::degrees(degrees("lat")), Longitude::degrees(degrees("lon"))};
}

Position parse_lat_lon(std::string_view text) {
    const std::string plain = normalize(text);
    const std::vector<std::string_view> parts = split(plain, ',');
    const std::optional<double> lat = parse_decimal(parts.front());
    const std::optional<double> lon = parse_decimal(parts.back());
    if (parts.size() != 2 || !lat || !lon) {
        refuse("'{}' is not LAT,LON in degrees, such as 35.7,51.4", printable(text));
    }
    return {Latitude::degrees(*lat), Longitude::degrees(*lon)};
}

}  // namespace didban::decode
