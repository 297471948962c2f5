#include "store/repositories/place_repository.hpp"

#include "store/imports/large_values.hpp"
#include "store/imports/row_packing.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {

std::string PlaceRepository::map_index() {
    return LargeValues(database_).read(LargeValues::place_index);
}

std::vector<StagedRow> PlaceRepository::prepare_replacement(std::string_view source,
                                                            const std::vector<places::OwnPlace>& rows) {
    constexpr std::int64_t places_a_removal = 500;
    std::vector<StagedRow> steps;
    // The places of one source have consecutive ids.
    if (Query old = database_.query("SELECT min(id), max(id) FROM places WHERE source = ?", source);
        old.next() && !old.is_null(0)) {
        for (std::int64_t first = old.integer(0); first <= old.integer(1); first += places_a_removal) {
            steps.push_back(
                {StagedRow::Kind::removal, "", pack_row(IdRange{first, first + places_a_removal - 1})});
        }
    }
    std::int64_t id = database_.integer("SELECT coalesce(max(id), 0) FROM places");
    for (const places::OwnPlace& row : rows) {
        steps.push_back({.packed = pack_row(StoredPlace{++id, std::string(source), row})});
    }
    return steps;
}

void PlaceRepository::apply(std::string_view source, const StagedRow& row) {
    if (row.kind == StagedRow::Kind::removal) {
        const auto ids = unpack_row<IdRange>(row.packed);
        database_.run("DELETE FROM places WHERE source = ? AND id BETWEEN ? AND ?", source, ids.first,
                      ids.last);
        return;
    }
    const auto stored = unpack_row<StoredPlace>(row.packed);
    const places::OwnPlace& place = stored.place;
    database_.run("INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", stored.id, source, place.name,
                  place.other_names, place.kind, place.street, place.house_number, place.position.lat.e7,
                  place.position.lon.e7);
}

std::size_t PlaceRepository::count_own(std::string_view source) {
    return database_.integer("SELECT count(*) FROM places WHERE source = ?", source);
}

std::vector<std::string> PlaceRepository::own_sources() {
    return all_rows(database_.query("SELECT DISTINCT source FROM places ORDER BY source"),
                    [](const Query& row) { return row.text(0); });
}

void PlaceRepository::for_each_own(const std::function<void(const StoredPlace&)>& take,
                                   std::int64_t first_id) {
    StagedImports imports(database_);
    const std::optional<StagedImport> import = imports.committed("places");
    for (Query row =
             database_.scan("SELECT id, source, name, other_names, kind, street, house_number, lat_e7, "
                            "lon_e7 FROM places WHERE id >= ? ORDER BY id",
                            first_id);
         row.next();) {
        if (import && row.bytes(1) == import->subject) {
            continue;
        }
        const Position position{{static_cast<std::int32_t>(row.integer(7))},
                                {static_cast<std::int32_t>(row.integer(8))}};
        take({row.integer(0),
              row.text(1),
              {row.text(2), row.text(3), row.text(4), row.text(5), row.text(6), position}});
    }
    if (import) {
        imports.for_each(*import, StagedRow::Kind::record, [&](const StagedRow& row) {
            if (const auto place = unpack_row<StoredPlace>(row.packed); place.id >= first_id) {
                take(place);
            }
        });
    }
}

}  // namespace didban::store
