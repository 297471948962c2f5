#include "places/coordinates/links.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "codes/persian.hpp"
#include "util/percent.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

/// The centre of a map's view is not always where its pin was.
constexpr double view_radius_m = 150;

/// The view of a route is centred between its ends, so it says little about either.
constexpr double least_route_radius_m = 5000;

/// Returns the number at the start of the text, and takes it off.
std::string_view take_number(std::string_view& text) {
    text.remove_prefix(std::min(text.find_first_not_of("+ "), text.size()));
    std::string_view number =
        text.substr(0, text.find_first_not_of("0123456789.", text.starts_with('-') ? 1 : 0));
    text.remove_prefix(number.size());
    while (number.ends_with('.')) {
        number.remove_suffix(1);
    }
    return number;
}

/// Links always give the latitude first, so nothing is swapped.
std::optional<TypedPoint> point_of(std::string_view lat_text, std::string_view lon_text) {
    const std::string_view lat_digits = take_number(lat_text);
    const std::optional<double> lat = parse_decimal(lat_digits);
    const std::optional<double> lon = parse_decimal(take_number(lon_text));
    if (!lat || !lon || (*lat == 0 && *lon == 0)) {
        return std::nullopt;
    }
    const std::size_t decimals =
        lat_digits.size() - std::min(lat_digits.find('.'), lat_digits.size() - 1) - 1;
    return TypedPoint{{Latitude::degrees(*lat), Longitude::degrees(*lon)},
                      std::max(10.0, 55'500 / std::pow(10, decimals))};
}

/// Reads "LAT,LON" at the start of the text.
std::optional<TypedPoint> pair_at(std::string_view text, std::string_view separator = ",") {
    std::string_view rest = text;
    take_number(rest);
    if (!rest.starts_with(separator)) {
        return std::nullopt;
    }
    return point_of(text, rest.substr(separator.size()));
}

std::optional<TypedPoint> pair_after(std::string_view link, std::string_view mark,
                                     std::string_view separator = ",") {
    const std::size_t found = link.rfind(mark);
    if (found == std::string_view::npos) {
        return std::nullopt;
    }
    return pair_at(link.substr(found + mark.size()), separator);
}

std::map<std::string_view, std::string_view> parameters_of(std::string_view link) {
    std::map<std::string_view, std::string_view> parameters;
    for (std::size_t start = link.find_first_of("?&#;"); start != std::string_view::npos;) {
        const std::size_t end = link.find_first_of("?&#;", start + 1);
        const std::string_view parameter = link.substr(start + 1, end - start - 1);
        if (const std::size_t equals = parameter.find('='); equals != std::string_view::npos) {
            parameters.emplace(parameter.substr(0, equals), parameter.substr(equals + 1));
        }
        start = end;
    }
    return parameters;
}

/// Reads the place that the sender marked.
std::optional<TypedPoint> marked_point(std::string_view link) {
    std::map<std::string_view, std::string_view> parameters = parameters_of(link);
    for (const std::string_view name : {"destination", "daddr", "q", "query", "to", "ll", "coordinate"}) {
        std::string_view value = parameters[name];
        for (const std::string_view prefix : {"loc:", "ll."}) {
            value.remove_prefix(value.starts_with(prefix) ? prefix.size() : 0);
        }
        if (const std::optional<TypedPoint> point = pair_at(value)) {
            return point;
        }
    }
    for (const auto& [lat, lon] :
         {std::pair("lat", "lng"), {"lat", "lon"}, {"latitude", "longitude"}, {"mlat", "mlon"}}) {
        if (const std::optional<TypedPoint> point = point_of(parameters[lat], parameters[lon])) {
            return point;
        }
    }
    if (const std::optional<TypedPoint> point = pair_after(link, "!3d", "!4d")) {
        return point;
    }
    for (const std::string_view mark : {"/place/", "/search/", "geo:"}) {
        if (std::optional<TypedPoint> point = pair_after(link, mark)) {
            // A geo: link may state its own uncertainty.
            point->radius_m = std::clamp(parse_decimal(parameters["u"]).value_or(0), point->radius_m, 1e7);
            return point;
        }
    }
    return std::nullopt;
}

/// Reads the centre of the sender's view.
std::optional<TypedPoint> view_centre(std::string_view link) {
    for (const std::string_view mark : {"@", "center="}) {
        if (const std::optional<TypedPoint> point = pair_after(link, mark)) {
            return point;
        }
    }
    if (const std::optional<TypedPoint> point = pair_after(link, "#c", "-")) {
        return point;
    }
    // OpenStreetMap and Balad end a link with #ZOOM/LAT/LON.
    const std::vector<std::string_view> parts =
        split(link.substr(std::min(link.find('#'), link.size())), '/');
    return parts.size() >= 3 ? point_of(parts[1], parts[2]) : std::nullopt;
}

/// Reads the last stop of Google's /dir/START/END/@VIEW/data=DETAILS.
std::optional<TypedPoint> route_destination(std::string_view route) {
    std::string_view stops =
        route.substr(0, std::min({route.find("/@"), route.find("/data="), route.find('?')}));
    if (stops.ends_with('/')) {
        stops.remove_suffix(1);
    }
    std::optional<TypedPoint> last;
    std::size_t named_stops = 0;
    for (std::string_view stop : split(stops, '/')) {
        stop.remove_prefix(std::min(stop.find_first_not_of('\''), stop.size()));
        last = pair_at(stop);
        named_stops += static_cast<std::size_t>(!last && !stop.empty());
    }
    if (last || stops.ends_with('/')) {
        return last;
    }
    // The details give the longitude and latitude of named stops. If one is missing, it may be the last.
    constexpr std::string_view mark = "!2m2!1d";
    std::size_t located_stops = 0;
    for (std::size_t found = route.find(mark); found != std::string_view::npos; found = route.find(mark)) {
        route.remove_prefix(found + mark.size());
        ++located_stops;
    }
    const std::size_t lat = route.find("!2d");
    if (named_stops == 0 || located_stops != named_stops || lat == std::string_view::npos) {
        return std::nullopt;
    }
    return point_of(route.substr(lat + 3), route);
}

/// Returns about half the width of a screen at the zoom in @LAT,LON,ZOOMz.
double route_view_radius_m(std::string_view link) {
    constexpr double radius_at_zoom_0_m = 8e7;
    const std::vector<std::string_view> parts =
        split(link.substr(std::min(link.rfind('@'), link.size())), ',');
    if (parts.size() < 3) {
        return least_route_radius_m;
    }
    std::string_view text = parts[2];
    const double zoom = std::max(parse_decimal(take_number(text)).value_or(20), 3.0);
    return std::max(least_route_radius_m, radius_at_zoom_0_m / std::pow(2, zoom));
}

}  // namespace

std::string_view find_link(std::string_view text) {
    constexpr std::array<std::string_view, 12> starts{
        "geo:",      "http://",     "https://", "waze://",   "neshan.org/", "nshn.ir/",
        "balad.ir/", "google.com/", "goo.gl/",  "waze.com/", "osm.org/",    "openstreetmap.org/"};
    const std::string lower = ascii_lower(text);
    std::size_t begin = std::string::npos;
    for (const std::string_view start : starts) {
        begin = std::min(begin, lower.find(start));
    }
    if (begin == std::string::npos) {
        return "";
    }
    // A space after a comma is inside the coordinates.
    std::size_t end = lower.find_first_of(" \t\r\n", begin);
    while (end != std::string::npos && (lower[end - 1] == ',' || lower[end - 1] == ':')) {
        end = lower.find_first_of(" \t\r\n", end + 1);
    }
    // The name of the host may start earlier, as in maps.app.goo.gl.
    begin = lower.find_last_not_of("abcdefghijklmnopqrstuvwxyz.", begin) + 1;
    return text.substr(begin, end - begin);
}

std::optional<TypedPoint> read_link(std::string_view text) {
    const std::string encoded = ascii_lower(find_link(text));
    if (encoded.empty()) {
        return std::nullopt;
    }
    const std::string link = normalize(percent_decode(encoded).value_or(encoded));
    double view_m = view_radius_m;
    constexpr std::string_view route_mark = "/maps/dir/";
    if (const std::size_t route = link.find(route_mark); route != std::string::npos) {
        if (const auto point = route_destination(std::string_view(link).substr(route + route_mark.size()))) {
            return point;
        }
        view_m = route_view_radius_m(link);
    }
    if (const std::optional<TypedPoint> point = marked_point(link)) {
        return point;
    }
    if (const std::optional<TypedPoint> point = view_centre(link)) {
        return TypedPoint{point->position, std::max(point->radius_m, view_m)};
    }
    return std::nullopt;
}

}  // namespace didban::places
