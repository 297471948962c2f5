#include "files/readers/places/place_checks.hpp"

#include <algorithm>

#include "files/import/identity/origin.hpp"
#include "files/import/short_list.hpp"
#include "geo/geodesy.hpp"
#include "registry/numbers.hpp"

namespace didban::files {
namespace {

/// A row is far if it is this much farther from the middle than most rows are, and also beyond a city's size.
constexpr double far_factor = 6;
constexpr double least_far_m = 25'000;

struct PlacedRow {
    std::size_t number = 0;
    Position place;
};

template <typename Number>
Number share_below(std::vector<Number> numbers, double share) {
    const auto chosen =
        numbers.begin() + static_cast<std::ptrdiff_t>(static_cast<double>(numbers.size() - 1) * share);
    std::ranges::nth_element(numbers, chosen);
    return *chosen;
}

/// Removes the rows that are outside Iran, unless most are, and names them.
void check_country(std::vector<PlacedRow>& rows, Table& table) {
    const auto is_outside = [](const PlacedRow& row) {
        return !registry::is_in_iran(row.place.lat.degrees(), row.place.lon.degrees());
    };
    if (std::ranges::all_of(rows, is_outside)) {
        table.note(fmt::format("none of its places is in Iran; the first is at latitude {}, longitude {}",
                               rows[0].place.lat.degrees(), rows[0].place.lon.degrees()));
        return;
    }
    ShortList outside;
    for (const PlacedRow& row : rows) {
        if (is_outside(row)) {
            outside.add(row.number, fmt::format("{}, {}", row.place.lat.degrees(), row.place.lon.degrees()));
        }
    }
    if (std::erase_if(rows, is_outside) > 0) {
        table.note(
            fmt::format("these rows are outside Iran, so check their coordinates: {}", outside.text()));
    }
}

void check_distances(const std::vector<PlacedRow>& rows, Table& table) {
    if (rows.size() < 3) {
        return;
    }
    std::vector<std::int32_t> lats;
    std::vector<std::int32_t> lons;
    for (const PlacedRow& row : rows) {
        lats.push_back(row.place.lat.e7);
        lons.push_back(row.place.lon.e7);
    }
    const Position middle{{share_below(std::move(lats), 0.5)}, {share_below(std::move(lons), 0.5)}};
    std::vector<double> distances;
    distances.reserve(rows.size());
    for (const PlacedRow& row : rows) {
        distances.push_back(rough_distance_m(middle, row.place));
    }
    const double limit = std::max(least_far_m, far_factor * share_below(distances, 0.75));
    ShortList far;
    for (std::size_t index = 0; index < rows.size(); ++index) {
        if (distances[index] > limit) {
            far.add(rows[index].number, fmt::format("{:.0f}", distances[index] / 1000));
        }
    }
    if (!far.empty()) {
        table.note(fmt::format("these rows are far from the others, by the km in brackets, so check them: {}",
                               far.text()));
    }
}

void check_repeats(Table& table) {
    std::vector<std::pair<std::uint64_t, std::size_t>> places;
    places.reserve(table.records.size());
    for (const Record& record : table.records) {
        if (record.geometry.index() != 0) {
            places.emplace_back(place_key(record.geometry), record.number);
        }
    }
    std::ranges::sort(places);
    std::vector<std::pair<std::size_t, std::size_t>> repeats;
    for (std::size_t index = 1; index < places.size(); ++index) {
        if (places[index].first == places[index - 1].first) {
            repeats.emplace_back(places[index].second, places[index - 1].second);
        }
    }
    std::ranges::sort(repeats);
    ShortList listed;
    for (const auto& [row, earlier] : repeats) {
        listed.add(fmt::format("{} = {}", row, earlier));
    }
    if (!listed.empty()) {
        table.note(fmt::format("these rows are at exactly the same place, so they may be duplicates: {}",
                               listed.text()));
    }
}

bool is_swapped(Position place) {
    return registry::is_in_iran(place.lon.degrees(), place.lat.degrees());
}

Position swapped(Position place) {
    return {{place.lon.e7}, {place.lat.e7}};
}

bool is_swapped(const Geometry& geometry) {
    const Box box = registry::bounds_of(geometry);
    return geometry.index() != 0 && is_swapped(Position{box.south, box.west}) &&
           is_swapped(Position{box.north, box.east});
}

void swap_coordinates(Geometry& geometry) {
    if (auto* point = std::get_if<Position>(&geometry)) {
        *point = swapped(*point);
        return;
    }
    for (Polygon& polygon : std::get<MultiPolygon>(geometry)) {
        for (Line& ring : polygon) {
            std::ranges::transform(ring, ring.begin(), swapped);
        }
        orient(polygon);
    }
}

}  // namespace

void correct_swapped_places(Table& table) {
    std::vector<Record*> wrong;
    std::size_t in_iran = 0;
    std::size_t elsewhere = 0;
    for (Record& record : table.records) {
        const std::optional<Position> place = registry::anchor_of(record.geometry);
        if (place && registry::is_in_iran(place->lat.degrees(), place->lon.degrees())) {
            ++in_iran;
        } else if (is_swapped(record.geometry)) {
            wrong.push_back(&record);
        } else if (place) {
            ++elsewhere;
        }
    }
    if (wrong.empty() || elsewhere >= in_iran + wrong.size()) {
        return;
    }
    for (Record* record : wrong) {
        swap_coordinates(record->geometry);
    }
    table.note(fmt::format(
        "latitude and longitude are swapped, first in {} {}, and are put right: in Iran latitudes are 24-40 "
        "and longitudes 44-64. To take them as written, add --crs EPSG:4326",
        table.unit, wrong[0]->number));
}

void check_places(Table& table, std::string_view target) {
    // Positions have their own checks, which know how fast a vehicle can go.
    if (target == "positions") {
        return;
    }
    std::vector<PlacedRow> rows;
    for (const Record& record : table.records) {
        if (const std::optional<Position> place = registry::anchor_of(record.geometry)) {
            rows.push_back({record.number, *place});
        }
    }
    if (rows.empty()) {
        return;
    }
    check_country(rows, table);
    check_distances(rows, table);
    if (registry::find_asset_layer(target)) {
        check_repeats(table);
    }
}

}  // namespace didban::files
