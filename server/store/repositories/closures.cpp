#include "store/repositories/closures.hpp"

#include "decode/json/json.hpp"
#include "decode/json/request.hpp"
#include "geo/json_coordinates.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {
namespace {

constexpr std::string_view select_closures =
    "SELECT id, area, lines, tolerance_m, street, reason, from_ms, to_ms, actor, created_ms FROM closures";
constexpr std::string_view closures_in_period =
    "WHERE (to_ms IS NULL OR to_ms > ?) AND from_ms <= ? ORDER BY id";

template <typename Parts>
std::optional<std::string> multi_geometry_json(const char* type, const Parts& parts) {
    if (parts.empty()) {
        return std::nullopt;
    }
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("type", type).key("coordinates").begin_array();
    for (const auto& part : parts) {
        write_coordinates(json, part);
    }
    json.end_array().end_object();
    return text;
}

routing::Closure read_closure(const Query& row) {
    routing::ClosureShape shape{.tolerance_m = row.real(3),
                                .area = std::get<MultiPolygon>(decode::parse_json_geometry(row.bytes(1)))};
    if (!row.is_null(2)) {
        decode::JsonParser parser;
        shape.lines = std::get<std::vector<Line>>(decode::read_json_shape(parser.parse(row.bytes(2))));
    }
    return {row.integer(0), std::move(shape),     row.text(4), row.text(5),
            row.time(6),    row.optional_time(7), row.text(8), row.time(9)};
}

}  // namespace

std::optional<routing::Closure> Closures::find(std::int64_t id) {
    return first_row(database_.query(fmt::format("{} WHERE id = ?", select_closures), id), read_closure);
}

std::vector<routing::Closure> Closures::during(Period period) {
    return all_rows(
        database_.query(fmt::format("{} {}", select_closures, closures_in_period), period.from, period.to),
        read_closure);
}

std::vector<std::int64_t> Closures::active_ids(Time time) {
    return all_rows(
        database_.query(fmt::format("SELECT id FROM closures {}", closures_in_period), time, time),
        [](const Query& row) { return row.integer(0); });
}

std::size_t Closures::count_not_ended(Time now) {
    return database_.integer("SELECT count(*) FROM closures WHERE to_ms IS NULL OR to_ms > ?", now);
}

std::int64_t Closures::add(const routing::Closure& closure) {
    count_change(database_, "closures");
    return database_.integer(
        "INSERT INTO closures (area, lines, tolerance_m, street, reason, from_ms, to_ms, actor, created_ms) "
        "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
        multi_geometry_json("MultiPolygon", closure.shape.area),
        multi_geometry_json("MultiLineString", closure.shape.lines), closure.shape.tolerance_m,
        closure.street, closure.reason, closure.from, closure.to, closure.actor, closure.created);
}

void Closures::update(const routing::Closure& closure) {
    count_change(database_, "closures");
    database_.run("UPDATE closures SET reason = ?, from_ms = ?, to_ms = ? WHERE id = ?", closure.reason,
                  closure.from, closure.to, closure.id);
}

void Closures::remove(std::int64_t id) {
    count_change(database_, "closures");
    database_.run("DELETE FROM closures WHERE id = ?", id);
}

}  // namespace didban::store
