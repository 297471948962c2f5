#include "places/coordinates/coordinates.hpp"

#include <proj.h>

#include <algorithm>
#include <memory>
#include <regex>

#include "codes/persian.hpp"
#include "registry/numbers.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

constexpr std::size_t longest_coordinates = 200;
constexpr double least_point_radius_m = 10;
constexpr int wgs84_code = 4326;
constexpr int utm_north_code = 32600;

using Halves = std::pair<std::string_view, std::string_view>;

/// Returns every way to cut the text in two. A comma or a space may also stand inside a number.
std::vector<Halves> ways_to_halve(std::string_view text) {
    std::vector<Halves> ways;
    for (const std::string_view separator : {";", ", ", ",", " "}) {
        for (std::size_t cut = text.find(separator); cut != std::string_view::npos;
             cut = text.find(separator, cut + 1)) {
            ways.emplace_back(trim(text.substr(0, cut)), trim(text.substr(cut + separator.size())));
        }
    }
    // Some devices write 35°42'N51°24'E or N35.7E51.4.
    for (std::size_t cut = 1; cut < text.size(); ++cut) {
        if (text[cut - 1] == 'n' || text[cut] == 'e') {
            ways.emplace_back(text.substr(0, cut), text.substr(cut));
        }
    }
    return ways;
}

std::vector<std::string> digit_groups(std::string_view text) {
    std::vector<std::string> groups(1);
    for (const char letter : text) {
        if (letter >= '0' && letter <= '9') {
            groups.back() += letter;
        } else if (!groups.back().empty()) {
            groups.emplace_back();
        }
    }
    std::erase(groups, "");
    return groups;
}

/// Half of the last typed digit of an angle, in metres.
double rounding_m(std::string_view angle) {
    const std::vector<std::string> groups = digit_groups(angle);
    const bool has_fraction = groups.size() > 1 && angle.find_first_of(".,/") != std::string_view::npos;
    const auto whole_parts = static_cast<double>(groups.size() - (has_fraction ? 1 : 0));
    const double decimals = has_fraction ? static_cast<double>(groups.back().size()) : 0;
    return 111'000.0 / 2 / std::pow(60, whole_parts - 1) / std::pow(10, decimals);
}

std::optional<double> try_degrees(std::string_view text, std::string_view hemispheres) {
    try {
        return registry::parse_degrees(std::string(text), hemispheres);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// A fault is thrown only when the text is surely meant as coordinates.
std::optional<TypedPoint> read_degrees(std::string_view text, bool is_longitude_first) {
    std::vector<Halves> ways = ways_to_halve(text);
    // In "35 42 51 24" both halves have the same number of parts.
    std::ranges::stable_sort(ways, {}, [](const Halves& way) {
        return digit_groups(way.first).size() != digit_groups(way.second).size();
    });
    for (auto [first, second] : ways) {
        if (is_longitude_first || !try_degrees(first, "NS")) {
            std::swap(first, second);
        }
        std::optional<double> lat = try_degrees(first, "NS");
        std::optional<double> lon = try_degrees(second, "EW");
        if (!lat || !lon || std::abs(*lat) > 1000 || std::abs(*lon) > 1000) {
            continue;
        }
        if (registry::is_in_iran(*lon, *lat) && try_degrees(first, "EW") && try_degrees(second, "NS")) {
            std::swap(lat, lon);
        }
        if (*lat == 0 && *lon == 0) {
            refuse("0, 0 is what a device sends when it has no position");
        }
        return TypedPoint{{Latitude::degrees(*lat), Longitude::degrees(*lon)},
                          std::max({rounding_m(first), rounding_m(second), least_point_radius_m})};
    }
    return std::nullopt;
}

std::optional<std::pair<double, double>> read_metres(std::string_view text) {
    for (const auto& [first, second] : ways_to_halve(text)) {
        try {
            const double x = registry::parse_number(std::string(first), {1000, 1e8});
            const double y = registry::parse_number(std::string(second), {1000, 1e8});
            if (std::min(std::abs(x), std::abs(y)) >= 10'000) {
                return std::pair(x, y);
            }
        } catch (const InputError&) {
            continue;
        }
    }
    return std::nullopt;
}

TypedPoint from_system(int code, double x, double y) {
    const std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context(proj_context_create(),
                                                                               proj_context_destroy);
    proj_log_level(context.get(), PJ_LOG_NONE);
    proj_context_set_enable_network(context.get(), 0);
    using Operation = std::unique_ptr<PJ, decltype(&proj_destroy)>;
    const Operation found(
        proj_create_crs_to_crs(context.get(), fmt::format("EPSG:{}", code).c_str(), "EPSG:4326", nullptr),
        proj_destroy);
    if (!found) {
        refuse("EPSG:{} is not a known coordinate system", code);
    }
    const Operation east_first(proj_normalize_for_visualization(context.get(), found.get()), proj_destroy);
    PJ_COORD point = proj_coord(HUGE_VAL, HUGE_VAL, 0, 0);
    if (east_first) {
        point = proj_trans(east_first.get(), PJ_FWD, proj_coord(x, y, 0, 0));
    }
    if (!std::isfinite(point.xy.x) || !std::isfinite(point.xy.y)) {
        refuse("X {}, Y {} is outside EPSG:{}", x, y, code);
    }
    return {{Latitude::degrees(point.xy.y), Longitude::degrees(point.xy.x)}, least_point_radius_m};
}

/// In Iran a northing is always larger than an easting, so their order does not matter.
std::vector<TypedPoint> from_utm(std::pair<double, double> metres, int zone, std::optional<Position> view) {
    const double x = std::min(metres.first, metres.second);
    const double y = std::max(metres.first, metres.second);
    if (x < 100'000 || x > 900'000 || y < 1'000'000 || y > 9'400'000) {
        return {};
    }
    if (zone == 0 && view) {
        zone = std::min(static_cast<int>((view->lon.degrees() + 180) / 6) + 1, 60);
    }
    if (zone != 0) {
        return {from_system(utm_north_code + zone, x, y)};
    }
    std::vector<TypedPoint> points;
    for (const int each : {39, 38, 40, 41}) {
        points.push_back(from_system(utm_north_code + each, x, y));
    }
    return points;
}

/// Leaves the numbers with their signs, marks and hemispheres, in lower case.
std::string without_labels(std::string_view text) {
    static const std::regex labels(
        R"((latitude|longitude|lat|long|lon|lng|utm|zone|زون|عرض جغرافیایی|طول جغرافیایی|عرض|طول|مختصات|\bx|\by) ?[:=]?|[()\[\]&?])");
    // These two marks would not survive normalize() as marks.
    static const std::regex degree_marks("º|˚|´");
    const std::string plain = normalize(std::regex_replace(std::string(text), degree_marks, " "));
    return std::string(trim(std::regex_replace(ascii_lower(plain), labels, " ")));
}

/// Drops the letters of "536187E 3950749N" and "E 536187 N 3950749". UTM's metres are told apart by size.
std::string without_axis_letters(const std::string& text) {
    static const std::regex after(R"(((?:^| )\d{6,7}(?:\.\d+)?) ?m? ?[en](?![a-z]))");
    static const std::regex before(R"((^| )[en] ?[:=]? ?(?=\d{6}))");
    if (text.find("epsg") != std::string::npos || text.find("srid") != std::string::npos) {
        return text;
    }
    return std::string(trim(std::regex_replace(std::regex_replace(text, before, "$1"), after, "$1 ")));
}

bool labels_longitude_first(std::string_view text) {
    static const std::regex order("(lon|lng|طول).*\\d.*(lat|عرض)");
    return std::regex_search(ascii_lower(text), order);
}

/// Whether the text has two numbers and so few letters that it may be coordinates. Most queries end here.
bool looks_numeric(std::string_view text) {
    return text.size() <= longest_coordinates && digit_groups(normalize(text)).size() >= 2;
}

}  // namespace

std::vector<TypedPoint> read_coordinates(std::string_view text, std::optional<Position> view) {
    if (!looks_numeric(text)) {
        return {};
    }
    static const std::regex parts(
        R"((?:(?:epsg|srid) ?[:=]? ?(\d{4,6})[ ;,]+|([1-5]\d|60|[1-9]) ?[n-x]?[ ,]+(?=\d{6}))?(point ?z? *)?(.*?)(?:[ ;,]+epsg ?: ?(\d{4,6}))?)");
    static const std::regex other_words("درجه|دقیقه|ثانیه|شمالی|جنوبی|شرقی|غربی|°|′|″|’|”|‘|“");
    const std::string plain = without_axis_letters(without_labels(text));
    std::smatch match;
    if (!std::regex_match(plain, match, parts)) {
        return {};
    }
    const std::string pair = match[4];
    const std::string bare = std::regex_replace(pair, other_words, ":");
    if (bare.find_first_not_of("0123456789 .,;/:+-'\"nsew") != std::string::npos) {
        return {};
    }
    const std::string code_text = match[1].matched ? match[1] : match[5];
    const int code = code_text.empty() ? 0 : std::stoi(code_text);
    if (const auto metres = read_metres(pair); metres && code != wgs84_code) {
        if (code != 0) {
            return {from_system(code, metres->first, metres->second)};
        }
        const std::optional<TypedPoint> as_degrees = read_degrees(pair, match[3].matched);
        if (as_degrees) {
            return {*as_degrees};
        }
        return from_utm(*metres, match[2].matched ? std::stoi(match[2]) : 0, view);
    }
    // Two whole numbers, as in «۲۳ ۱۲», are more likely a street and a house.
    if (digit_groups(pair).size() < 3 && bare.find_first_of(":nsew") == std::string::npos) {
        return {};
    }
    const std::optional<TypedPoint> point =
        read_degrees(pair, match[3].matched || labels_longitude_first(text));
    if (!point) {
        return {};
    }
    if (code != 0 && code != wgs84_code) {
        return {from_system(code, point->position.lon.degrees(), point->position.lat.degrees())};
    }
    return {*point};
}

}  // namespace didban::places
