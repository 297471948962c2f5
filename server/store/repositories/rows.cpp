#include "store/repositories/rows.hpp"

#include "store/tracks/packing.hpp"
#include "util/json_writer.hpp"

namespace didban::store {

std::vector<fleet::UnitRecord> read_units(Database& database, const std::vector<std::string>& codes) {
    std::vector<fleet::UnitRecord> units;
    std::string list;
    JsonWriter json(list);
    json.begin_array();
    std::ranges::for_each(codes, [&](const std::string& code) { json.text(code); });
    json.end_array();
    const std::string listed = "WHERE " + database.in_json_array("code");
    Query row =
        database.query(fmt::format("SELECT id, code, registered, retired, station, roles, conditions.name "
                                   "FROM units LEFT JOIN conditions ON unit = id {} ORDER BY id",
                                   codes.empty() ? "" : listed));
    if (!codes.empty()) {
        row.bind(list);
    }
    while (row.next()) {
        const auto id = static_cast<fleet::UnitId>(row.integer(0));
        if (units.empty() || units.back().id != id) {
            units.push_back(
                {id, row.text(1), row.integer(2) != 0, row.integer(3) != 0, row.text(4), row.text(5)});
        }
        if (!row.is_null(6)) {
            units.back().conditions.push_back(row.text(6));
        }
    }
    return units;
}

Position read_position(const Query& row, int first_column) {
    return {{static_cast<std::int32_t>(row.integer(first_column))},
            {static_cast<std::int32_t>(row.integer(first_column + 1))}};
}

Box read_extent(Query row) {
    Box box;
    if (row.next() && !row.is_null(0)) {
        box.extend({Latitude::degrees(row.real(0)), Longitude::degrees(row.real(1))});
        box.extend({Latitude::degrees(row.real(2)), Longitude::degrees(row.real(3))});
    }
    return box;
}

fleet::Event read_event(const Query& row) {
    return {row.time(0),
            row.text(1),
            row.text(2),
            row.text(3),
            row.integer(4) != 0,
            {row.text(5), row.text(6)},
            row.is_null(7) ? std::nullopt : std::optional(read_position(row, 7)),
            row.integer(9),
            row.optional_time(10),
            row.integer(11) != 0,
            row.integer(12) != 0};
}

std::vector<std::string> read_spellings(Database& database, std::string_view key) {
    return all_rows(database.query("SELECT spelling FROM spellings WHERE device = ?", key),
                    [](const Query& row) { return row.text(0); });
}

std::optional<std::int64_t> get_meta(Database& database, std::string_view name) {
    return first_row(database.query("SELECT value FROM meta WHERE name = ?", name),
                     [](const Query& row) { return row.integer(0); });
}

void set_meta(Database& database, std::string_view name, std::int64_t value) {
    database.run("INSERT INTO meta VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET value = ?2", name, value);
}

std::string store_id(Database& database) {
    return first_row(database.query("SELECT value FROM meta WHERE name = 'store_id'"),
                     [](const Query& row) { return row.text(0); })
        .value();
}

void count_change(Database& database, std::string_view layer) {
    database.run(
        "INSERT INTO versions VALUES (?, 1) ON CONFLICT (layer) DO UPDATE SET version = versions.version + 1",
        layer);
}

fleet::Vessel read_vessel(const Query& row) {
    const auto number = [&](int column) {
        return row.is_null(column) ? std::nullopt : std::optional(static_cast<int>(row.integer(column)));
    };
    return {row.text(0),
            {.name = row.optional_text(1),
             .call_sign = row.optional_text(2),
             .ship_type = number(3),
             .navigation_status = number(4)},
            row.optional_text(5),
            row.time(6),
            unpack(row.bytes(7))};
}

}  // namespace didban::store
