#include "files/import/position_rows.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "files/import/row_reading.hpp"
#include "registry/numbers.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using Column = std::optional<std::size_t>;

class PositionRowReader {
public:
    PositionRowReader(Table& table, const ColumnMap& map, const std::optional<std::string>& code,
                      const std::optional<std::string>& zone)
        : table_(table), code_(code), zone_(zone) {
        ColumnFinder finder(table, map);
        sender_ = code ? std::nullopt : finder.take(map.contains("code") ? "code" : "sender");
        time_ = finder.take("time");
        date_ = finder.take("date");
        for (const char* field : {"speed", "heading", "altitude", "accuracy"}) {
            measures_.emplace_back(field, finder.take(field));
        }
        const char* missing = nullptr;
        if (!table.is_located) {
            missing = "the place; name them lat and lon, or use --map lat=COLUMN --map lon=COLUMN";
        } else if (!time_ && !date_) {
            missing = "the time; use --map time=COLUMN";
        } else if (!sender_ && !code) {
            missing = "the unit; give --code CODE, or use --map code=COLUMN";
        }
        if (missing != nullptr) {
            refuse("no column gives {}. The file has {}", missing, finder.headings());
        }
        if (sender_ && !map.contains("code") && holds_row_numbers(*sender_)) {
            refuse(
                "the column '{}' differs in every row, so it names no unit; give --code CODE, or use --map "
                "code=COLUMN",
                printable(table.columns[*sender_]));
        }
        finder.record_uses(table);
        to_wall_clock({}, zone.value_or(std::string(tehran)));
    }

    PositionRow read(const Record& record) {
        const auto* position = std::get_if<Position>(&record.geometry);
        if (!record.fault.empty() || position == nullptr) {
            refuse("{}", record.fault.empty() ? "it has no place" : record.fault);
        }
        PositionRow row{code_ ? *code_ : to_text(record.cells[*sender_]), time_of(record), *position};
        if (trim(normalize(row.id)).empty()) {
            refuse("it names no unit");
        }
        const std::array targets{&row.speed_kmh, &row.heading, &row.altitude_m, &row.accuracy_m};
        for (std::size_t index = 0; index < targets.size(); ++index) {
            const auto& [field, column] = measures_[index];
            // Trackers write -1 for a speed or heading that they do not know.
            if (column && !is_null(record.cells[*column]) &&
                (field == "altitude" || to_text(record.cells[*column]) != "-1")) {
                *targets[index] = measure(record.cells[*column], field, table_.columns[*column]);
            }
        }
        if (row.heading == 360) {
            row.heading = 0;
        }
        return row;
    }

private:
    bool holds_row_numbers(std::size_t column) const {
        std::set<std::string> seen;
        const std::string heading = search_key(table_.columns[column]);
        return (heading == "id" || heading == "شناسه") && table_.records.size() > 1 &&
               std::ranges::all_of(table_.records, [&](const Record& record) {
                   const std::string id = normalize(to_text(record.cells[column]));
                   return all_digits(id) && id.size() < 15 && seen.insert(id).second;
               });
    }

    static double measure(const Value& cell, std::string_view field, const std::string& heading) {
        try {
            return registry::parse_quantity(cell, field, heading);
        } catch (const InputError& error) {
            refuse("{}: {}", printable(heading), error.what());
        }
    }

    Time time_of(const Record& record) {
        std::string text = time_ ? to_text(record.cells[*time_]) : "";
        const std::string plain = normalize(text);
        const bool is_clock_alone = plain.find(':') <= 2;
        if (date_ && (text.empty() || is_clock_alone)) {
            text = to_text(record.cells[*date_]) + " " + text;
        }
        if (trim(text).empty()) {
            refuse("it has no time");
        }
        const TypedTime typed = parse_time(text, zone_ ? *zone_ : tehran);
        if (!typed.has_clock) {
            refuse("'{}' has no time of day", printable(text));
        }
        if (!typed.has_offset && !zone_ && !std::exchange(has_noted_zone_, true)) {
            table_.note("times with no offset are taken as Tehran's; if they are in UTC, add --timezone UTC");
        }
        return typed.time;
    }

    Table& table_;
    const std::optional<std::string>& code_;
    const std::optional<std::string>& zone_;
    Column sender_;
    Column time_;
    Column date_;
    std::vector<std::pair<std::string_view, Column>> measures_;
    bool has_noted_zone_ = false;
};

}  // namespace

PositionRows read_position_rows(Table& table, const ColumnMap& map, const std::optional<std::string>& code,
                                const std::optional<std::string>& zone) {
    PositionRowReader reader(table, map, code, zone);
    PositionRows read;
    read_rows(table, reader, read.rows, read.bad);
    std::ranges::stable_sort(read.rows, {}, &PositionRow::time);
    return read;
}

}  // namespace didban::files
