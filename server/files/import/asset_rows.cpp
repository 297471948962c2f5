#include "files/import/asset_rows.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "files/import/device_cells.hpp"
#include "files/import/identity/origin.hpp"
#include "files/import/quantity_columns.hpp"
#include "files/import/row_reading.hpp"
#include "geo/geodesy.hpp"
#include "registry/fields.hpp"
#include "registry/numbers.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Returns true if the heading is this name. A shapefile cuts names to ten bytes and numbers those that then
/// clash, so such forms match too.
bool is_spelling_of(std::string_view heading, std::string_view name) {
    const std::string_view stem = heading.substr(0, heading.find_last_not_of("_0123456789") + 1);
    return search_key(heading) == search_key(name) ||
           (heading.size() >= 9 && heading.size() <= 10 && name.size() > 10 && stem.size() >= 7 &&
            name.starts_with(stem));
}

/// Ignores the columns that Didban's exports add, but only in a file that looks like one of those exports. In
/// any other file, a column such as `zone` or `number` is the operator's own.
void drop_derived(const Table& table, const std::vector<std::string>& derived, ColumnFinder& finder) {
    std::vector<std::size_t> found;
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        if (std::ranges::any_of(derived, [&](const std::string& name) {
                return is_spelling_of(table.columns[column], name);
            })) {
            found.push_back(column);
        }
    }
    if (std::ranges::count(table.columns, "kind", search_key) > 0 &&
        std::ranges::count(table.columns, "code", search_key) > 0 && found.size() >= 5) {
        std::ranges::for_each(found, [&](std::size_t column) { finder.drop(column); });
    }
}

MultiPolygon circle(Position centre, double radius_m) {
    if (radius_m < 1) {
        refuse("the radius must be at least 1 m");
    }
    Line ring;
    for (int degrees = 360; degrees >= 0; degrees -= 5) {
        ring.push_back(travel(centre, degrees % 360, radius_m));
    }
    return {{ring}};
}

/// Returns true for a number such as 1,250, whose one separator may stand before thousands or a fraction.
bool has_two_readings(const Value& cell) {
    const auto* typed = std::get_if<std::string>(&cell);
    if (typed == nullptr || typed->find_first_of(".,") == std::string::npos) {
        return false;
    }
    const std::string text = normalize(*typed);
    const std::size_t mark = text.find_first_of(".,");
    return mark >= 1 && mark <= 3 && text.size() == mark + 4 && text[0] != '0' &&
           all_digits(text.substr(0, mark)) && all_digits(text.substr(mark + 1));
}

/// Says how the first such number of a column of quantities is read.
void note_two_readings(Table& table, std::size_t column, const Field& field) {
    const auto found = std::ranges::find_if(
        table.records, [&](const Record& record) { return has_two_readings(record.cells[column]); });
    if (found == table.records.end()) {
        return;
    }
    const Value& cell = found->cells[column];
    const std::string& heading = table.columns[column];
    try {
        table.note(fmt::format(
            "in '{}', a number such as '{}' has two readings; the usual one is taken, which makes {} {}",
            printable(heading), to_text(cell), field.name,
            registry::parse_quantity(cell, field.name, heading)));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the row is refused when it is read
    }
}

class RowReader {
public:
    RowReader(registry::AssetLayer layer, Table& table, const ColumnMap& map,
              const std::vector<std::string>& derived, const Standards& standards,
              const StationFinder& find_station)
        : layer_(layer), table_(table), standards_(standards), find_station_(find_station) {
        ColumnFinder finder(table, map);
        drop_derived(table, derived, finder);
        const bool is_unit = layer == registry::AssetLayer::units;
        // The fields take their columns first, so that a unit's "station code" is not taken for its own code.
        for (const Field& field : registry::asset_schema(layer).fields) {
            if (const auto column = finder.take(field.name)) {
                fields_.emplace_back(&field, *column);
                if (field.type == FieldType::real) {
                    note_two_readings(table, *column, field);
                }
            }
        }
        code_ = finder.take("code");
        device_ = is_unit ? finder.take("device") : std::nullopt;
        radius_ = layer == registry::AssetLayer::zones ? finder.take("radius_m") : std::nullopt;
        if (!is_unit && !table.is_located && !code_) {
            refuse(
                "no columns give a place: name them lat and lon, x and y, or wkt, or use --map lat=COLUMN. "
                "The file has {}",
                finder.headings());
        }
        for (std::size_t column = 0; column < table.columns.size(); ++column) {
            if (!finder.is_taken(column)) {
                extras_.emplace_back(extra_name(table.columns[column]), column);
                table.use(column).is_extra = true;
            }
        }
        // These are found after the extra columns, so that they are also kept as extra columns.
        class_ = finder.take("class");
        while (const std::optional<std::size_t> column = finder.take_next("source_id")) {
            identifier_columns_.push_back(table.columns[*column]);
        }
        finder.record_uses(table);
        for (const auto& [field, column] : fields_) {
            if (const std::string units = apply_unit_column(table, column, field->name); !units.empty()) {
                table.use(column).unit = units;
            }
        }
        for (const auto& [name, column] : extras_) {
            if (table.use(column).field == "source_id" && registry::is_listed_word("row_number", name)) {
                table.use(column).field.clear();
            }
        }
    }

    bool has_code_column() const { return code_.has_value(); }

    const std::vector<std::string>& identifier_columns() const { return identifier_columns_; }

    AssetRow read(Record& record) const {
        if (!record.fault.empty()) {
            refuse("{}", record.fault);
        }
        const auto text = [&](const std::optional<std::size_t>& column) {
            return column ? to_text(record.cells[*column]) : "";
        };
        AssetRow row{record.number, {layer_}, without_zero_fraction(text(class_))};
        registry::Asset& asset = row.asset;
        std::vector<std::string> faults;
        const auto attempt = [&](const auto& step) {
            try {
                step();
            } catch (const InputError& error) {
                faults.emplace_back(error.what());
            }
        };
        if (const std::string code = text(code_); !code.empty()) {
            attempt([&] { asset.code = registry::check_asset_code(layer_, code, standards_); });
        }
        attempt([&] { row.devices = read_devices(text(device_)); });
        attempt([&] { asset.geometry = geometry_of(record); });
        for (const auto& entry : fields_) {
            attempt([&] {
                read_field(*entry.first, record.cells[entry.second], table_.columns[entry.second], asset);
            });
        }
        if (!faults.empty()) {
            refuse("{}", join(faults, "; "));
        }
        for (const auto& [name, column] : extras_) {
            Value& cell = record.cells[column];
            asset.extra.emplace_back(
                name, std::holds_alternative<Time>(cell) ? Value(to_text(cell)) : std::move(cell));
        }
        if (asset.code.empty()) {
            asset.origin = origin_text(asset, table_.file);
        }
        return row;
    }

private:
    std::string extra_name(std::string name) const {
        while (std::ranges::find(extras_, name, &std::pair<std::string, std::size_t>::first) !=
               extras_.end()) {
            name += "_2";
        }
        return name;
    }

    void read_field(const Field& field, const Value& cell, const std::string& heading,
                    registry::Asset& asset) const {
        // A number under "crew" is the size of the crew, which is what a fire service writes there.
        if (field.name == "crew" && parse_decimal(to_text(cell))) {
            const Field size{"crew_size", FieldType::integer};
            return assign(asset.fields, size.name, registry::check_field(size, cell, standards_, heading));
        }
        if (field.name == "station" && find_station_) {
            return assign(asset.fields, field.name, read_station(field, cell, heading));
        }
        Value value = registry::check_field(field, cell, standards_, heading);
        // Excel's own number for a time, such as 45711.12, would pass for a date in the year 4571.
        constexpr Time latest_believed = std::chrono::sys_days(std::chrono::year(2200) / 1 / 1);
        if (const auto* time = std::get_if<Time>(&value); time != nullptr && *time > latest_believed) {
            refuse("{}: {} is in the future", printable(heading), to_rfc3339(*time));
        }
        // GPX and KML exports use a point's code as its name when it has none, so such a name is dropped.
        const bool is_code_as_name =
            field.name == "name" && table_.unit != "row" && value == Value(asset.code);
        assign(asset.fields, field.name, is_code_as_name ? Value() : std::move(value));
    }

    Value read_station(const Field& field, const Value& cell, const std::string& heading) const {
        try {
            return registry::check_field(field, cell, standards_, heading);
        } catch (const InputError& error) {
            std::optional<std::string> code = find_station_(to_text(cell));
            if (!code) {
                refuse("{}; no registered station has that name either", error.what());
            }
            return std::move(*code);
        }
    }

    Geometry geometry_of(Record& record) const {
        const auto* centre = std::get_if<Position>(&record.geometry);
        if (layer_ != registry::AssetLayer::zones || centre == nullptr) {
            return layer_ == registry::AssetLayer::units ? Geometry() : std::move(record.geometry);
        }
        if (!radius_ || is_null(record.cells[*radius_])) {
            refuse("a zone needs a polygon, or a point and a radius in metres");
        }
        return circle(*centre,
                      registry::parse_quantity(record.cells[*radius_], "radius_m", table_.columns[*radius_]));
    }

    registry::AssetLayer layer_;
    const Table& table_;
    const Standards& standards_;
    const StationFinder& find_station_;
    std::vector<std::pair<const Field*, std::size_t>> fields_;
    std::vector<std::pair<std::string, std::size_t>> extras_;
    std::optional<std::size_t> code_;
    std::optional<std::size_t> device_;
    std::optional<std::size_t> radius_;
    std::optional<std::size_t> class_;
    std::vector<std::string> identifier_columns_;
};

}  // namespace

AssetRows read_asset_rows(registry::AssetLayer layer, Table& table, const ColumnMap& map,
                          const std::vector<std::string>& derived, const Standards& standards,
                          const Progress& progress, const StationFinder& find_station) {
    const RowReader reader(layer, table, map, derived, standards, find_station);
    AssetRows read{.has_code_column = reader.has_code_column(),
                   .file = table.file,
                   .identifier_columns = reader.identifier_columns()};
    read.rows.reserve(table.records.size());
    read_rows(table, reader, read.rows, read.bad, [&](std::size_t count) { progress("checked", count); });
    table.records = std::vector<Record>();
    note_unusual_quantities(read.rows, table);
    return read;
}

}  // namespace didban::files
