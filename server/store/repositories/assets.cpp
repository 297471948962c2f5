#include "store/repositories/assets.hpp"

#include <algorithm>

#include "decode/json/request.hpp"
#include "fleet/events/geofences.hpp"
#include "geo/json_coordinates.hpp"
#include "store/spatial_index.hpp"
#include "util/json_writer.hpp"

namespace didban::store {
namespace {

struct Statements {
    std::string select;
    std::string find;
    std::string all;
    std::string insert;
    std::string update;
};

/// Rows hold code, extra, origin, retired, the geometry, then the layer's fields.
constexpr int first_field_column = 5;

Statements make_statements(registry::AssetLayer layer) {
    const LayerSchema& schema = registry::asset_schema(layer);
    const bool is_unit = layer == registry::AssetLayer::units;
    std::string fields;
    std::string marks;
    for (std::size_t index = 0; index < schema.fields.size(); ++index) {
        fields += ", " + schema.fields[index].name;
        marks += fmt::format(", ?{}", index + first_field_column + 2);
    }
    const std::string select = fmt::format("SELECT code, extra, origin, retired, {}{} FROM {} WHERE {}",
                                           is_unit ? "NULL" : "coalesce(geom, retired_geom)", fields,
                                           schema.name, is_unit ? "registered" : "TRUE");
    const std::string columns =
        fmt::format("extra, origin, retired, {}{}", is_unit ? "registered" : "geom, retired_geom", fields);
    // A unit has no geometry to bind, but PostgreSQL must see each parameter used.
    const std::string values =
        fmt::format("?2, ?3, ?4, {}{}", is_unit ? "coalesce(?5, ?6, TRUE)" : "?5, ?6", marks);
    // A unit may have been tracked before it is registered.
    const std::string register_tracked = fmt::format(
        " ON CONFLICT (code) DO UPDATE SET ({}, created_ms, created_by) = ({}, excluded.created_ms, "
        "excluded.created_by)",
        columns, values);
    return {select, select + " AND code = ?", select + " AND code >= ? ORDER BY code",
            fmt::format("INSERT INTO {} (code, {}, created_ms, created_by) VALUES (?1, {}, ?, ?){}",
                        schema.name, columns, values, is_unit ? register_tracked : ""),
            fmt::format("UPDATE {} SET ({}) = ({}) WHERE code = ?1", schema.name, columns, values)};
}

const Statements& statements(registry::AssetLayer layer) {
    static const std::vector<Statements> all = [] {
        std::vector<Statements> made;
        std::ranges::transform(registry::asset_layers, std::back_inserter(made), make_statements);
        return made;
    }();
    return all[static_cast<std::size_t>(layer)];
}

/// SQLite has no booleans or times of its own.
Value typed(Value stored, FieldType type) {
    if (const auto* number = std::get_if<std::int64_t>(&stored);
        number != nullptr && type == FieldType::boolean) {
        return *number != 0;
    }
    if (const auto* text = std::get_if<std::string>(&stored); text != nullptr && type == FieldType::time) {
        return value_or_null(parse_rfc3339(*text));
    }
    return stored;
}

Value describe(const Geometry& geometry) {
    if (const auto* point = std::get_if<Position>(&geometry)) {
        return fmt::format("{},{}", point->lat.degrees(), point->lon.degrees());
    }
    std::string rings;
    if (const auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
        JsonWriter json(rings);
        json.begin_array();
        for (const Polygon& polygon : *polygons) {
            write_coordinates(json, polygon);
        }
        json.end_array();
    }
    return rings.empty() ? Value() : Value(rings);
}

void compare(const Properties& before, const Properties& after, const registry::Stamp& stamp,
             std::vector<registry::AssetChange>& changes) {
    for (const auto& [name, value] : after) {
        if (lookup(before, name) != value) {
            changes.push_back({stamp, "edited", name, lookup(before, name), value});
        }
    }
    for (const auto& [name, value] : before) {
        if (std::ranges::find(after, name, &Properties::value_type::first) == after.end()) {
            changes.push_back({stamp, "edited", name, value, {}});
        }
    }
}

}  // namespace

std::vector<registry::AssetChange> asset_differences(const registry::Asset& before,
                                                     const registry::Asset& after,
                                                     const registry::Stamp& stamp) {
    std::vector<registry::AssetChange> changes;
    if (after.layer != registry::AssetLayer::units && before.geometry != after.geometry) {
        changes.push_back({stamp, "edited", "location", describe(before.geometry), describe(after.geometry)});
    }
    compare(before.fields, after.fields, stamp, changes);
    compare(before.extra, after.extra, stamp, changes);
    if (before.retired != after.retired) {
        changes.push_back({stamp, after.retired ? "retired" : "restored"});
    }
    return changes;
}

Field extra_field(std::string name, FieldType type) {
    return {std::move(name), type, "A column of the operator's own file"};
}

registry::Asset SqlAssets::read_asset(registry::AssetLayer layer, const Query& row) {
    registry::Asset asset{layer,       row.text(0),        database_.decode(row.bytes(4)), {}, {},
                          row.text(2), row.integer(3) != 0};
    int column = first_field_column;
    for (const Field& field : registry::asset_schema(layer).fields) {
        if (Value value = typed(row.value(column++), field.type); !is_null(value)) {
            asset.fields.emplace_back(field.name, std::move(value));
        }
    }
    if (!row.is_null(1)) {
        asset.extra = decode::parse_json_properties(row.bytes(1));
    }
    return asset;
}

std::optional<registry::Asset> SqlAssets::find(registry::AssetLayer layer, std::string_view code) {
    Query row = database_.query(statements(layer).find, code);
    if (row.next()) {
        return read_asset(layer, row);
    }
    absent_ = {layer, std::string(code)};
    return std::nullopt;
}

void SqlAssets::for_each(registry::AssetLayer layer, const std::function<void(const registry::Asset&)>& take,
                         const std::optional<Box>& box, std::string_view first_code) {
    SpatialIndex& index = database_.spatial_index();
    index.flush();
    Query row = box ? database_.query(fmt::format("{} AND {} ORDER BY code", statements(layer).select,
                                                  index.box_condition(registry::asset_schema(layer).name)),
                                      box->west.degrees(), box->east.degrees(), box->south.degrees(),
                                      box->north.degrees())
                    : database_.scan(statements(layer).all);
    row.bind(first_code);
    while (row.next()) {
        take(read_asset(layer, row));
    }
}

bool SqlAssets::save(const registry::Asset& asset, const registry::Stamp& stamp) {
    return write(asset, stamp, true);
}

bool SqlAssets::write(const registry::Asset& asset, const registry::Stamp& stamp, bool updates_index) {
    const bool is_new = absent_.first == asset.layer && absent_.second == asset.code;
    const std::optional<registry::Asset> before = is_new ? std::nullopt : find(asset.layer, asset.code);
    absent_ = {};
    const std::vector<registry::AssetChange> changes =
        before ? asset_differences(*before, asset, stamp) : std::vector<registry::AssetChange>();
    if (before && changes.empty() && before->origin == asset.origin) {
        return false;
    }
    const std::string place =
        asset.layer == registry::AssetLayer::units ? "" : database_.encode(asset.geometry);
    Query statement = database_.query(
        before ? statements(asset.layer).update : statements(asset.layer).insert, asset.code,
        asset.extra.empty() ? Value() : Value(to_json(asset.extra)), asset.origin, asset.retired,
        Blob{asset.retired ? std::string_view() : place}, Blob{asset.retired ? place : std::string_view()});
    for (const Field& field : registry::asset_schema(asset.layer).fields) {
        statement.bind(lookup(asset.fields, field.name));
    }
    if (!before) {
        statement.bind(stamp.time);
        statement.bind(stamp.actor);
    }
    statement.next();
    const bool is_moved = !before || before->geometry != asset.geometry || before->retired != asset.retired;
    if (updates_index && is_moved && asset.layer != registry::AssetLayer::units) {
        const std::string& table = registry::asset_schema(asset.layer).name;
        const Box bounds = asset.retired ? Box() : registry::bounds_of(asset.geometry);
        if (before) {
            database_.spatial_index().row_changed(table, asset.code, bounds);
        } else if (!asset.retired) {
            database_.spatial_index().row_added(table, bounds);
        }
    }
    for (const registry::AssetChange& change : changes) {
        log_change(asset.layer, asset.code, change);
    }
    if (asset.layer == registry::AssetLayer::units && before && before->retired != asset.retired) {
        TrackWriter& tracks = tracks_();
        tracks.set_retired(tracks.find_or_add_unit(asset.code), asset.retired);
    }
    changed_.layers.insert(asset.layer);
    changed_.concerns_fleet |=
        asset.layer == registry::AssetLayer::units || fleet::changes_geofence(before, asset);
    return true;
}

void SqlAssets::log_change(registry::AssetLayer layer, std::string_view code,
                           const registry::AssetChange& change) {
    database_.run(
        "INSERT INTO asset_changes (layer, code, time_ms, actor, action, field, before, after) "
        "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        registry::asset_schema(layer).name, code, change.stamp.time, change.stamp.actor, change.action,
        change.field, to_json({{"value", change.before}}), to_json({{"value", change.after}}));
}

std::vector<registry::AssetChange> SqlAssets::history(registry::AssetLayer layer, std::string_view code) {
    const LayerSchema& schema = registry::asset_schema(layer);
    std::vector<registry::AssetChange> changes;
    Query row = database_.query(
        fmt::format("SELECT created_ms, created_by, 'created', '', NULL, NULL, 0 AS id FROM {} "
                    "WHERE code = ?1 AND created_ms IS NOT NULL UNION ALL "
                    "SELECT time_ms, actor, action, field, before, after, id FROM asset_changes "
                    "WHERE code = ?1 AND layer = ?2 ORDER BY id",
                    schema.name),
        code, schema.name);
    while (row.next()) {
        const auto field = std::ranges::find(schema.fields, row.text(3), &Field::name);
        const FieldType type = field == schema.fields.end() ? FieldType::text : field->type;
        const auto value_in = [&](int column) {
            return row.is_null(column)
                       ? Value()
                       : typed(lookup(decode::parse_json_properties(row.bytes(column)), "value"), type);
        };
        changes.push_back({{row.time(0), row.text(1)}, row.text(2), row.text(3), value_in(4), value_in(5)});
    }
    return changes;
}

std::vector<Field> SqlAssets::extra_fields(registry::AssetLayer layer) {
    std::vector<Field> fields;
    Query row = database_.extra_column_types(registry::asset_schema(layer).name);
    while (row.next()) {
        const FieldType type = row.integer(1) != 0   ? FieldType::integer
                               : row.integer(2) != 0 ? FieldType::real
                               : row.integer(3) != 0 ? FieldType::boolean
                                                     : FieldType::text;
        fields.push_back(extra_field(row.text(0), type));
    }
    return fields;
}

}  // namespace didban::store
