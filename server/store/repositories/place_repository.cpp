#include "store/repositories/place_repository.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

std::string PlaceRepository::map_index() {
    std::string packed;
    for (Query row = database_.query("SELECT packed FROM place_index ORDER BY part"); row.next();) {
        packed += row.bytes(0);
    }
    return packed;
}

void PlaceRepository::replace_map_index(std::string_view packed) {
    constexpr std::size_t part_bytes = std::size_t{4} << 20;
    database_.run("DELETE FROM place_index");
    for (std::size_t start = 0; start < packed.size(); start += part_bytes) {
        database_.run("INSERT INTO place_index VALUES (?, ?)", start / part_bytes,
                      Blob{packed.substr(start, part_bytes)});
    }
    count_change(database_, "roads");
}

std::size_t PlaceRepository::replace_own(std::string_view source, const std::vector<places::OwnPlace>& rows) {
    const std::int64_t replaced = database_.integer("SELECT count(*) FROM places WHERE source = ?", source);
    std::int64_t id = database_.integer("SELECT coalesce(max(id), 0) FROM places");
    database_.run("DELETE FROM places WHERE source = ?", source);
    for (const places::OwnPlace& row : rows) {
        database_.run("INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", ++id, source, row.name,
                      row.other_names, row.kind, row.street, row.house_number, row.position.lat.e7,
                      row.position.lon.e7);
    }
    count_change(database_, "places");
    return replaced;
}

std::vector<std::string> PlaceRepository::own_sources() {
    return all_rows(database_.query("SELECT DISTINCT source FROM places ORDER BY source"),
                    [](const Query& row) { return row.text(0); });
}

void PlaceRepository::for_each_own(const std::function<void(const StoredPlace&)>& take,
                                   std::int64_t first_id) {
    for (Query row =
             database_.scan("SELECT id, source, name, other_names, kind, street, house_number, lat_e7, "
                            "lon_e7 FROM places WHERE id >= ? ORDER BY id",
                            first_id);
         row.next();) {
        const Position position{{static_cast<std::int32_t>(row.integer(7))},
                                {static_cast<std::int32_t>(row.integer(8))}};
        take({row.integer(0),
              row.text(1),
              {row.text(2), row.text(3), row.text(4), row.text(5), row.text(6), position}});
    }
}

}  // namespace didban::store
