#include "files/readers/places/place_columns.hpp"

#include <algorithm>
#include <cmath>

#include "codes/persian.hpp"
#include "registry/asset.hpp"
#include "registry/numbers.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using ColumnIndex = std::optional<std::size_t>;

/// Returns true if the test holds for most of the first rows that have a value in the column. It is also true
/// if none has one.
template <typename Test>
bool holds_for_most(const Table& table, std::size_t column, Test test) {
    constexpr std::size_t most_tested = 200;
    std::size_t tested = 0;
    std::size_t passed = 0;
    for (auto record = table.records.begin(); record != table.records.end() && tested < most_tested;
         ++record) {
        if (!is_null(record->cells[column])) {
            ++tested;
            passed += test(*record) ? 1 : 0;
        }
    }
    return 2 * passed >= tested;
}

std::optional<double> coordinate_in(const Value& cell) {
    for (const std::string_view hemispheres : {"NS", "EW"}) {
        try {
            return registry::parse_degrees(cell, hemispheres);
        } catch (const InputError&) {
            continue;
        }
    }
    return std::nullopt;
}

bool is_in_metres(const Value& cell) {
    const std::string text = normalize(to_text(cell));
    return parse_decimal(text).value_or(0) > 10'000 ||
           std::ranges::count_if(text, [](char c) { return c == ',' || c == '.'; }) > 1;
}

/// Returns true if the column's heading may mean something else, and its values are not the rows' places.
bool is_other_measure(const Table& table, const ColumnMap& map, std::string_view field, ColumnIndex column) {
    if (!column || map.contains(field)) {
        return false;
    }
    const std::string& heading = table.columns[*column];
    const std::string key = search_key(heading.substr(0, heading.find_first_of("([")));
    if (key != "طول" && key != "عرض" && key != "long" && key != "east" && key != "north" && key != "شرقی" &&
        key != "شمالی") {
        return false;
    }
    return !holds_for_most(table, *column, [&](const Record& record) {
        const Value& cell = record.cells[*column];
        const double value = coordinate_in(cell).value_or(NAN);
        if (const std::optional<Position> place = registry::anchor_of(record.geometry)) {
            return is_in_metres(cell) || std::abs(value - place->lat.degrees()) < 0.05 ||
                   std::abs(value - place->lon.degrees()) < 0.05;
        }
        return is_in_metres(cell) || (value >= 24 && value <= 64 && value != std::floor(value));
    });
}

/// A column named "zone" may also hold the districts of a city, which are far fewer than 38.
bool holds_utm_zones(const Table& table, const ColumnMap& map, std::size_t column, std::size_t east) {
    const bool is_named_so =
        map.contains("utm_zone") || search_key(table.columns[column]).find("utm") != std::string::npos;
    const auto is_zone_of_iran = [&](const Record& record) {
        const std::optional<int> zone = parse_utm_zone(to_text(record.cells[column]));
        return zone >= 38 && zone <= 41;
    };
    const auto has_zone = [&](const Record& record) { return !is_null(record.cells[column]); };
    return std::ranges::any_of(table.records, has_zone) &&
           (is_named_so || holds_for_most(table, column, is_zone_of_iran)) &&
           holds_for_most(table, east,
                          [&](const Record& record) { return is_in_metres(record.cells[east]); });
}

/// Returns the column at some distance from another, if the last word of its heading is in this word list.
ColumnIndex column_beside(const Table& table, std::size_t column, int distance, std::string_view list) {
    const std::ptrdiff_t index = static_cast<std::ptrdiff_t>(column) + distance;
    if (index < 0 || index >= std::ssize(table.columns)) {
        return std::nullopt;
    }
    std::string_view heading = table.columns[index];
    heading = heading.substr(0, heading.find_last_not_of(" )]_0123456789") + 1);
    const std::string last_word(heading.substr(heading.find_last_of(" ([_") + 1));
    return registry::is_listed_word(list, last_word) ? ColumnIndex(index) : std::nullopt;
}

/// Moves the minutes and seconds that stand beside a column of whole degrees into that column.
void join_angle(Table& table, std::size_t degrees, int side) {
    std::vector<std::size_t> parts;
    for (const ColumnIndex part : {column_beside(table, degrees, side, "minutes"),
                                   column_beside(table, degrees, 2 * side, "seconds")}) {
        if (part) {
            parts.push_back(*part);
            table.spent_columns.push_back(*part);
            table.use(*part).field = table.use(degrees).field;
        }
    }
    for (Record& record : table.records) {
        Value& cell = record.cells[degrees];
        if (const std::optional<double> whole = coordinate_in(cell); whole && whole == std::floor(*whole)) {
            std::string text = fmt::format("{}", *whole);
            for (const std::size_t part : parts) {
                text += " " + (is_null(record.cells[part]) ? "0" : to_text(record.cells[part]));
            }
            cell = text;
        }
    }
}

/// A sheet that runs from right to left may have the minutes before the degrees.
void join_angles(Table& table, std::size_t east, std::size_t north) {
    for (const int side : {1, -1}) {
        if (column_beside(table, east, side, "minutes") && column_beside(table, north, side, "minutes")) {
            join_angle(table, east, side);
            join_angle(table, north, side);
            return;
        }
    }
}

}  // namespace

std::optional<int> parse_utm_zone(std::string_view text) {
    std::string plain = ascii_lower(normalize(text));
    std::erase(plain, ' ');
    if (!plain.empty() && plain.back() >= 'n' && plain.back() <= 'x') {
        plain.pop_back();
    }
    const double zone = parse_decimal(plain).value_or(0);
    return zone >= 1 && zone <= 60 && zone == std::floor(zone) ? std::optional(static_cast<int>(zone))
                                                               : std::nullopt;
}

PlaceColumns choose_place_columns(Table& table, const ReadOptions& options, bool prefers_metres,
                                  bool may_be_utm) {
    ColumnFinder finder(table, options.map);
    ColumnIndex lat = finder.take("lat");
    ColumnIndex lon = finder.take("lon");
    ColumnIndex x = finder.take("x");
    ColumnIndex y = finder.take("y");
    PlaceColumns columns{
        .wkt = finder.take("wkt"), .both = finder.take("coordinates"), .crs = finder.take("crs")};
    const bool needs_place = !table.is_located && options.target != "units";
    const auto forget_other_measures = [&](ColumnIndex& east, std::string_view east_field, ColumnIndex& north,
                                           std::string_view north_field) {
        if (is_other_measure(table, options.map, east_field, east) ||
            is_other_measure(table, options.map, north_field, north)) {
            east.reset();
            north.reset();
        }
    };
    if (!needs_place || (x && y) || columns.wkt || columns.both) {
        forget_other_measures(lon, "lon", lat, "lat");
    }
    if (!needs_place) {
        forget_other_measures(x, "x", y, "y");
    }
    const bool uses_xy = x && y && (!(lat && lon) || prefers_metres);
    if (uses_xy || (lat && lon)) {
        columns.east = uses_xy ? x : lon;
        columns.north = uses_xy ? y : lat;
    }
    // A feature's own geometry is preferred, because its coordinate columns may not have been updated when it
    // was moved.
    columns.are_used = needs_place && (columns.east || columns.wkt || columns.both);
    if (needs_place && !columns.are_used && (lat || lon || x || y)) {
        refuse("only one of the two coordinate columns was found among {}; name the other with --map",
               finder.headings());
    }
    for (const auto& [column, field] : {std::pair(columns.east, uses_xy ? "x" : "lon"),
                                        {columns.north, uses_xy ? "y" : "lat"},
                                        {columns.wkt, "wkt"},
                                        {columns.both, "coordinates"},
                                        {columns.crs, "crs"}}) {
        if (column) {
            table.spent_columns.push_back(*column);
            table.use(*column).field = columns.are_used ? field : "";
        }
    }
    if (columns.are_used && columns.east && columns.north && !prefers_metres) {
        join_angles(table, *columns.east, *columns.north);
    }
    if (columns.are_used && columns.east && may_be_utm) {
        if (const ColumnIndex zone = finder.take_next("utm_zone");
            zone && holds_utm_zones(table, options.map, *zone, *columns.east)) {
            columns.zone = zone;
            table.use(*zone).field = "utm_zone";
        }
    }
    table.is_located |= columns.are_used;
    return columns;
}

}  // namespace didban::files
