#include "files/import/incident_rows.hpp"

#include <algorithm>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "files/import/row_reading.hpp"
#include "files/import/time_columns.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// The times of one row may come from different clocks, so they may be out of order by this much.
constexpr Duration clock_disagreement = std::chrono::minutes(2);
constexpr Duration longest_incident = std::chrono::days(30);
/// A clock time with no date may pass midnight only within these gaps. They are under 12 hours, which is what
/// a 12-hour clock would add.
constexpr std::chrono::hours longest_wait_past_midnight{6};
constexpr std::chrono::hours longest_work_past_midnight{10};
/// A longer gap within one day is more likely a time from just before the midnight that began it.
constexpr std::chrono::hours longest_gap_in_a_day{18};
/// Many programs write 00:00 for a missing time, so it is believed only this soon after the time before it.
constexpr std::chrono::minutes longest_gap_to_zero{30};
constexpr std::size_t most_name_bytes = 100;
constexpr std::size_t most_address_bytes = 4000;

class IncidentRowReader {
public:
    IncidentRowReader(Table& table, const ColumnMap& map, const std::optional<std::string>& zone, Time now)
        : table_(table),
          zone_(zone.value_or(std::string(tehran))),
          is_zone_given_(zone.has_value()),
          now_(now) {
        ColumnFinder finder(table, map);
        for (const char* field : {"incident", "station", "unit", "called", "dispatched", "en_route",
                                  "on_scene", "clear", "scenario", "address", "date"}) {
            if (const std::optional<std::size_t> column = finder.take(field)) {
                columns_[field] = *column;
            }
        }
        if (!table.is_located) {
            refuse(
                "no columns give the place; name them lat and lon, or use --map lat=COLUMN --map lon=COLUMN. "
                "The file has {}",
                finder.headings());
        }
        for (const char* field : {"incident", "unit", "called", "dispatched"}) {
            if (!columns_.contains(field)) {
                refuse("no column gives '{0}'; use --map {0}=COLUMN. The file has {1}", field,
                       finder.headings());
            }
        }
        for (const char* field : {"en_route", "on_scene"}) {
            if (!columns_.contains(field)) {
                table.note(
                    fmt::format("no column gives '{0}', so reports and calibration lack that time; if the "
                                "file has it, use --map {0}=COLUMN",
                                field));
            }
        }
        finder.record_uses(table);
        if (const auto stated = zone_in_heading(table.columns[columns_.at("called")]); stated && !zone) {
            zone_ = *stated;
            is_zone_given_ = true;
        }
        // This refuses an unknown zone once, instead of in every row.
        to_wall_clock({}, zone_);
    }

    IncidentRow read(const Record& record) {
        const auto* position = std::get_if<Position>(&record.geometry);
        if (!record.fault.empty() || position == nullptr) {
            refuse("{}", record.fault.empty() ? "it has no place" : record.fault);
        }
        IncidentRow row{normalize(text(record, "incident", most_name_bytes)),
                        text(record, "unit", most_name_bytes),
                        text(record, "station", most_name_bytes),
                        text(record, "scenario", most_address_bytes),
                        text(record, "address", most_address_bytes),
                        *position};
        const std::optional<Time> called = time(record, "called", std::nullopt);
        if (row.incident.empty() || !called) {
            if (called) {
                refuse("it has no incident number");
            }
            refuse("it has no time of call");
        }
        row.called = *called;
        row.dispatched = time(record, "dispatched", called);
        row.en_route = time(record, "en_route", called);
        row.on_scene = time(record, "on_scene", called);
        row.clear = time(record, "clear", row.on_scene ? row.on_scene : called);
        if (row.unit.empty() && (row.dispatched || row.on_scene)) {
            refuse("it names no unit");
        }
        if (!row.unit.empty() && !row.dispatched) {
            refuse("it has a unit, but no time at which the unit was dispatched");
        }
        check_order(row, record.number);
        return row;
    }

    void note_disorder() {
        if (disordered_rows_ > 0) {
            table_.note(
                fmt::format("{} rows have en_route or clear out of order, the first of them {} {}. They are "
                            "kept, and reports leave out their negative times",
                            disordered_rows_, table_.unit, first_disordered_row_));
        }
    }

private:
    std::string text(const Record& record, const char* field, std::size_t most_bytes) const {
        const auto column = columns_.find(field);
        std::string cell = column == columns_.end() ? "" : to_text(record.cells[column->second]);
        // A spreadsheet keeps every number as a real one.
        if (cell.ends_with(".0") && all_digits(cell.substr(0, cell.size() - 2))) {
            cell.resize(cell.size() - 2);
        }
        if (cell.size() > most_bytes || cell.find('\0') != std::string::npos) {
            refuse("{} must be text of at most {} bytes", field, most_bytes);
        }
        return cell;
    }

    /// Reads a time. A clock time with no date is the first such time after `earlier`, which may be past
    /// midnight. If there is no earlier time, the date column gives the day.
    std::optional<Time> time(const Record& record, const char* field, std::optional<Time> earlier) {
        std::string typed = text(record, field, most_name_bytes);
        const std::string plain(trim(normalize(typed)));
        if (plain.find_first_of("0123456789") == std::string::npos) {
            if (plain.find_first_not_of("-: ") != std::string::npos) {
                table_.note(fmt::format(
                    "{}: words in place of a time are taken to mean that it was not recorded", field));
            }
            return std::nullopt;
        }
        const bool is_clock_alone = plain.find(':') <= 2;
        if (is_clock_alone && earlier) {
            typed =
                to_rfc3339(to_wall_clock(*earlier - clock_disagreement, zone_)).substr(0, 10) + " " + typed;
        } else if (is_clock_alone) {
            const std::string date = text(record, "date", most_name_bytes);
            if (date.empty()) {
                refuse("{}: '{}' has no date; if another column has it, use --map date=COLUMN", field,
                       printable(typed));
            }
            typed = join_date_and_clock(date, typed);
        }
        Time read = parse(field, typed);
        if (is_clock_alone && earlier && read < *earlier - clock_disagreement) {
            read += std::chrono::days(1);
        }
        if (is_clock_alone && earlier) {
            check_gap(field, plain, *earlier, read);
        }
        if (read > now_ + clock_disagreement) {
            refuse("{}: {} is in the future", field, to_rfc3339(read));
        }
        return read;
    }

    /// Refuses a clock time that would be implausibly long after the time that gave it its day.
    void check_gap(std::string_view field, const std::string& clock, Time earlier, Time read) const {
        const std::string shown_earlier = to_rfc3339(to_wall_clock(earlier, zone_));
        const bool passes_midnight =
            !to_rfc3339(to_wall_clock(read, zone_)).starts_with(shown_earlier.substr(0, 10));
        const Duration gap = read - earlier;
        if (clock.find_first_not_of("0:.") == std::string::npos && gap > longest_gap_to_zero) {
            refuse(
                "{}: '{}' probably stands for a missing time; leave the cell empty, or write 24:00 for "
                "midnight",
                field, printable(clock));
        }
        Duration longest = longest_gap_in_a_day;
        if (passes_midnight && field == "clear") {
            longest = longest_work_past_midnight;
        } else if (passes_midnight) {
            longest = longest_wait_past_midnight;
        }
        if (gap > longest) {
            refuse(
                "{}: '{}' is either before {} or {:.1f} hours after it; correct it, use a 24-hour clock, or "
                "write its date too",
                field, printable(clock), shown_earlier.substr(11, 5), to_seconds(gap) / 3600);
        }
    }

    Time parse(const char* field, const std::string& typed) {
        try {
            const TypedTime read = parse_time(typed, zone_);
            if (!read.has_clock) {
                refuse("'{}' has no time of day", printable(typed));
            }
            if (!read.has_offset && !is_zone_given_) {
                table_.note(
                    "times with no offset are taken as Tehran's; if they are in UTC, add --timezone UTC");
            }
            return read.time;
        } catch (const InputError& error) {
            refuse("{}: {}", field, error.what());
        }
    }

    /// A late press is ordinary, and is kept. A time before the call, or an arrival before the dispatch, is a
    /// mistake.
    void check_order(const IncidentRow& row, std::size_t number) {
        for (const auto& [field, step] : {std::pair("dispatched", row.dispatched),
                                          {"en_route", row.en_route},
                                          {"on_scene", row.on_scene},
                                          {"clear", row.clear}}) {
            if (step && *step < row.called - clock_disagreement) {
                refuse("{} is {:.0f} s before the call", field, to_seconds(row.called - *step));
            }
            if (step && *step > row.called + longest_incident) {
                refuse("{} is more than 30 days after the call", field);
            }
        }
        if (row.on_scene && *row.on_scene < *row.dispatched - clock_disagreement) {
            refuse("on_scene is {:.0f} s before dispatched", to_seconds(*row.dispatched - *row.on_scene));
        }
        const auto is_before = [](std::optional<Time> one, std::optional<Time> other) {
            return one && other && *one < *other;
        };
        if (is_before(row.en_route, row.dispatched) || is_before(row.on_scene, row.en_route) ||
            is_before(row.clear, row.on_scene)) {
            if (disordered_rows_ == 0) {
                first_disordered_row_ = number;
            }
            ++disordered_rows_;
        }
    }

    Table& table_;
    std::string zone_;
    bool is_zone_given_;
    Time now_;
    std::map<std::string, std::size_t, std::less<>> columns_;
    std::size_t disordered_rows_ = 0;
    std::size_t first_disordered_row_ = 0;
};

}  // namespace

IncidentRows read_incident_rows(Table& table, const ColumnMap& map, const std::optional<std::string>& zone,
                                Time now) {
    IncidentRowReader reader(table, map, zone, now);
    IncidentRows read;
    read_rows(table, reader, read.rows, read.bad);
    reader.note_disorder();
    std::ranges::stable_sort(read.rows, {}, &IncidentRow::called);
    return read;
}

}  // namespace didban::files
