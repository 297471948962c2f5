#include "files/import/position_rows.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <unordered_map>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "files/import/device_cells.hpp"
#include "files/import/row_reading.hpp"
#include "files/import/time_columns.hpp"
#include "geo/geodesy.hpp"
#include "registry/measures.hpp"
#include "registry/numbers.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using Column = std::optional<std::size_t>;

/// A receiver whose clock was never set counts from 1970, 1980 or the first day of 2000.
constexpr Time oldest_imported_fix = std::chrono::sys_days(std::chrono::year(2000) / 2 / 1);

/// Returns true for the columns of Traccar's table of positions, which holds speeds in knots.
bool has_traccar_layout(const Table& table) {
    const auto has = [&](std::string_view key) {
        return std::ranges::count(table.columns, key, search_key) > 0;
    };
    return has("deviceid") && has("fixtime") && (has("servertime") || has("devicetime") || has("protocol"));
}

/// Warns if the stated speeds disagree with the distances between the fixes, as they do in another unit.
void check_speeds(const std::vector<PositionRow>& rows, const std::string& heading, Table& table) {
    constexpr std::size_t fewest_steps = 10;
    constexpr std::size_t most_steps = 10'000;
    std::unordered_map<std::string_view, const PositionRow*> previous;
    std::vector<double> ratios;
    for (auto row = rows.begin(); row != rows.end() && ratios.size() < most_steps; ++row) {
        const PositionRow* before = std::exchange(previous[row->id], &*row);
        if (before == nullptr || !(before->speed_kmh > 3) || !(row->speed_kmh > 3)) {
            continue;
        }
        if (const double seconds = to_seconds(row->time - before->time); seconds >= 1 && seconds <= 60) {
            const double travelled_kmh = rough_distance_m(*before->position, *row->position) / seconds * 3.6;
            ratios.push_back(travelled_kmh * 2 / (*before->speed_kmh + *row->speed_kmh));
        }
    }
    std::ranges::sort(ratios);
    if (ratios.size() >= fewest_steps && ratios[ratios.size() / 2] > 1.4) {
        table.note(
            fmt::format("the units move {:.1f} times as fast as '{}' says; if it is in knots, mph or m/s, "
                        "write that in its heading",
                        ratios[ratios.size() / 2], printable(heading)));
    }
}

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
        valid_ = finder.take("valid");
        if (!table.is_located) {
            refuse(
                "no column gives the place; name them lat and lon, or use --map lat=COLUMN --map lon=COLUMN. "
                "The file has {}",
                finder.headings());
        }
        if (!time_ && !date_) {
            refuse("no column gives the time; use --map time=COLUMN. The file has {}", finder.headings());
        }
        if (!sender_ && !code) {
            refuse("no column gives the unit; give --code CODE, or use --map code=COLUMN. The file has {}",
                   finder.headings());
        }
        if (const Column speed = speed_column();
            speed && has_traccar_layout(table) &&
            !registry::measure_in_heading(table.columns[*speed], "speed")) {
            table.note(
                "the columns are those of Traccar, so the speeds are read as knots; if they are not, write "
                "their unit in the heading, as in 'speed (km/h)'");
            table.use(*speed);
            table.columns[*speed] += " (knots)";
        }
        if (!zone_) {
            zone_ = zone_in_heading(table.columns[time_ ? *time_ : *date_]);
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

    Column speed_column() const { return measures_.front().second; }

    PositionRow read(const Record& record) {
        if (!record.fault.empty() && record.fault != zero_place_fault) {
            refuse("{}", record.fault);
        }
        const auto* position = std::get_if<Position>(&record.geometry);
        if (position == nullptr || is_flagged_invalid(record)) {
            return {};
        }
        PositionRow row{code_ ? *code_ : sender_of(record), time_of(record), *position};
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
    bool is_flagged_invalid(const Record& record) {
        if (!valid_ || is_null(record.cells[*valid_])) {
            return false;
        }
        const std::optional<std::string> meaning =
            registry::find_meaning("valid", without_zero_fraction(to_text(record.cells[*valid_])));
        if (!meaning) {
            table_.note(fmt::format("'{}' has words other than true and false; those rows are taken as valid",
                                    printable(table_.columns[*valid_])));
        }
        return meaning == "false";
    }

    std::string sender_of(const Record& record) {
        // A long file repeats a few identifiers.
        const std::string typed = to_text(record.cells[*sender_]);
        auto known = senders_.find(typed);
        if (known == senders_.end()) {
            known = senders_.emplace(typed, read_device(typed)).first;
        }
        return known->second;
    }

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
            text = join_date_and_clock(to_text(record.cells[*date_]), text);
        }
        if (trim(text).empty()) {
            refuse("it has no time");
        }
        const TypedTime typed = parse_time(text, zone_ ? *zone_ : tehran);
        if (!typed.has_clock) {
            refuse("'{}' has no time of day", printable(text));
        }
        if (typed.time < oldest_imported_fix) {
            refuse("'{}' is before the year 2000 or at its start, so the tracker's clock was not set",
                   printable(text));
        }
        if (!typed.has_offset && !zone_ && !std::exchange(has_noted_zone_, true)) {
            table_.note("times with no offset are taken as Tehran's; if they are in UTC, add --timezone UTC");
        }
        return typed.time;
    }

    Table& table_;
    const std::optional<std::string>& code_;
    std::optional<std::string> zone_;
    Column sender_;
    Column time_;
    Column date_;
    Column valid_;
    std::vector<std::pair<std::string_view, Column>> measures_;
    std::unordered_map<std::string, std::string> senders_;
    bool has_noted_zone_ = false;
};

}  // namespace

PositionRows read_position_rows(Table& table, const ColumnMap& map, const std::optional<std::string>& code,
                                const std::optional<std::string>& zone) {
    PositionRowReader reader(table, map, code, zone);
    PositionRows read;
    read_rows(table, reader, read.rows, read.bad);
    read.no_fix = std::erase_if(read.rows, [](const PositionRow& row) { return !row.position; });
    if (read.no_fix > 0) {
        table.note(
            fmt::format("rows with no fix are left out, {} in all: their place is blank or 0, 0, or they are "
                        "marked as not valid",
                        read.no_fix));
    }
    std::ranges::stable_sort(read.rows, {}, &PositionRow::time);
    if (const Column speed = reader.speed_column()) {
        check_speeds(read.rows, table.columns[*speed], table);
    }
    return read;
}

}  // namespace didban::files
