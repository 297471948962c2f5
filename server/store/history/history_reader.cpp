#include "store/history/history_reader.hpp"

#include <algorithm>
#include <unordered_set>

#include "store/repositories/rows.hpp"
#include "store/repositories/status_repository.hpp"
#include "store/tracks/journal.hpp"
#include "store/tracks/segments.hpp"

namespace didban::store {
namespace {

/// A status has held since the first change after the last entry with another status. Only entries that
/// changed something are read, so a tracker that repeats its status does not make the query slower.
constexpr std::string_view select_current_statuses =
    "SELECT last.status, (SELECT min(time_ms) FROM statuses WHERE unit = last.unit AND changed = 1 AND "
    "status = last.status AND "
    "time_ms >= coalesce((SELECT time_ms FROM statuses WHERE unit = last.unit AND changed = 1 AND status <> "
    "last.status "
    "ORDER BY time_ms DESC LIMIT 1), -9000000000000000)), last.crew, last.unit, last.inferred, "
    "(SELECT min(time_ms) FROM statuses WHERE unit = last.unit) "
    "FROM units CROSS JOIN statuses AS last WHERE last.id = "
    "(SELECT id FROM statuses WHERE unit = units.id ORDER BY time_ms DESC, sent_ms DESC, id DESC LIMIT 1)";

CurrentStatus read_current_status(const Query& row) {
    return {row.text(0), row.optional_time(1).value_or(row.time(5)), row.optional_text(2),
            row.integer(4) != 0};
}

bool wants_fix(const Selection& selection, fleet::UnitId unit, const fleet::Fix& fix) {
    return selection.period.contains(fix.time) && selection.wants(fix.position) &&
           (unit != selection.first_unit || !fleet::comes_before(fix, selection.first_fix)) &&
           (!selection.passes || selection.passes(unit, fix));
}

std::vector<fleet::UnitRecord> selected_units(Database& database, const Selection& selection) {
    const bool has_partial_codes = !selection.partial_codes.empty();
    std::vector<fleet::UnitRecord> units =
        read_units(database, has_partial_codes ? std::vector<std::string>() : selection.codes);
    std::erase_if(units, [&](const fleet::UnitRecord& unit) {
        return unit.id < selection.first_unit || (has_partial_codes && !selection.wants(unit.code));
    });
    return units;
}

Journal selected_journal(Database& database, const Selection& selection,
                         const std::vector<fleet::UnitRecord>& units) {
    std::vector<bool> wanted(units.empty() ? 0 : units.back().id + 1);
    for (const fleet::UnitRecord& unit : units) {
        wanted[unit.id] = true;
    }
    return read_journal(database, [&](const fleet::JournalEntry& entry) {
        return entry.unit < wanted.size() && wanted[entry.unit] &&
               wants_fix(selection, entry.unit, entry.fix);
    });
}

/// Passes on the fixes of one unit's segments in order, with its unsealed fixes merged in.
class UnitReader {
public:
    UnitReader(const fleet::UnitRecord& unit, const Journal& journal, const Selection& selection,
               const FixTaker& take)
        : unit_(unit), selection_(selection), take_(take) {
        if (const auto found = journal.units.find(unit.id); found != journal.units.end()) {
            unsealed_ = found->second.fixes;
        }
    }

    void add(const std::vector<fleet::Fix>& sealed) {
        const auto later =
            std::upper_bound(unsealed_.begin(), unsealed_.end(), sealed.back(), fleet::comes_before);
        std::vector<fleet::Fix> fixes = fleet::merge_fixes(sealed, {unsealed_.begin(), later});
        unsealed_ = {later, unsealed_.end()};
        std::erase_if(fixes, [&](const fleet::Fix& fix) { return !wants_fix(selection_, unit_.id, fix); });
        hand_over(fixes);
    }

    void finish() { hand_over(unsealed_); }

private:
    void hand_over(std::span<const fleet::Fix> fixes) {
        if (!fixes.empty()) {
            take_(unit_, fixes);
        }
    }

    const fleet::UnitRecord& unit_;
    const Selection& selection_;
    const FixTaker& take_;
    std::span<const fleet::Fix> unsealed_;
};

void read_whole(Segments& segments, const fleet::UnitRecord& unit, const Journal& journal,
                const Selection& selection, const FixTaker& take) {
    UnitReader reader(unit, journal, selection, take);
    const Time first = unit.id == selection.first_unit ? selection.first_fix.time : earliest_time;
    segments.for_each({unit.id, unit.code}, {std::max(selection.period.from, first), selection.period.to},
                      selection.box, [&](const std::vector<fleet::Fix>& sealed) { reader.add(sealed); });
    reader.finish();
}

std::vector<Track> tracks_of(const std::vector<fleet::UnitRecord>& units) {
    std::vector<Track> tracks;
    tracks.reserve(units.size());
    for (const fleet::UnitRecord& unit : units) {
        tracks.push_back({unit.id, unit.code});
    }
    return tracks;
}

}  // namespace

bool Selection::wants(std::string_view code) const {
    return codes.empty() || std::ranges::find(codes, code) != codes.end() ||
           std::ranges::any_of(partial_codes,
                               [&](const PartialCode& command) { return command.contains(code); });
}

std::vector<TrackedUnit> HistoryReader::units() {
    const Journal journal = read_journal(database_, [](const fleet::JournalEntry&) { return true; });
    std::vector<TrackedUnit> units;
    Query row = database_.query(fmt::format("SELECT {} FROM units ORDER BY id", last_position_columns));
    for (fleet::UnitRecord& record : read_units(database_)) {
        row.next();
        fleet::LastPosition last_position = read_last_position(row, 0);
        if (const auto found = journal.units.find(record.id); found != journal.units.end()) {
            found->second.update(last_position);
        }
        units.push_back({std::move(record), last_position});
    }
    std::ranges::sort(
        units, [](const auto& left, const auto& right) { return left.record.code < right.record.code; });
    return units;
}

void HistoryReader::for_each_fix(const Selection& selection, const FixTaker& take) {
    const std::vector<fleet::UnitRecord> units = selected_units(database_, selection);
    const Journal journal = selected_journal(database_, selection, units);
    Segments segments(database_, track_gap_, Patience::long_query);
    if (!selection.box || !selection.codes.empty()) {
        segments.expect_readable(tracks_of(units), selection.period);
        for (const fleet::UnitRecord& unit : units) {
            read_whole(segments, unit, journal, selection, take);
        }
        return;
    }
    const std::unordered_set<std::int64_t> on_shards =
        segments.search_shards(tracks_of(units), *selection.box, selection.period);
    Query found = segments.local().search(*selection.box, selection.period);
    bool more = found.next();
    for (const fleet::UnitRecord& unit : units) {
        if (on_shards.contains(unit.id)) {
            read_whole(segments, unit, journal, selection, take);
            continue;
        }
        UnitReader reader(unit, journal, selection, take);
        for (; more && found.integer(2) <= unit.id; more = found.next()) {
            if (found.integer(2) == unit.id) {
                reader.add(segments.local().read_found(found).fixes);
            }
        }
        reader.finish();
    }
}

void HistoryReader::for_each_fix_of_passing_units(const Selection& selection, const FixTaker& take) {
    Selection anywhere = selection;
    anywhere.box.reset();
    if (!selection.box || !selection.codes.empty()) {
        return for_each_fix(anywhere, take);
    }
    const std::vector<fleet::UnitRecord> units = selected_units(database_, anywhere);
    const Journal journal = selected_journal(database_, anywhere, units);
    Segments segments(database_, track_gap_, Patience::long_query);
    std::unordered_set<std::int64_t> passing =
        segments.search_shards(tracks_of(units), *selection.box, selection.period);
    for (Query found = segments.local().search(*selection.box, selection.period); found.next();) {
        passing.insert(found.integer(2));
    }
    for (const fleet::UnitRecord& unit : units) {
        if (passing.contains(unit.id) || journal.units.contains(unit.id)) {
            read_whole(segments, unit, journal, anywhere, take);
        }
    }
}

std::vector<fleet::StatusEntry> HistoryReader::statuses(fleet::UnitId unit, Period period) {
    return read_statuses(database_, unit, period);
}

CurrentStatus HistoryReader::current_status(fleet::UnitId unit) {
    return first_row(database_.query(fmt::format("{} AND units.id = ?", select_current_statuses), unit),
                     read_current_status)
        .value_or(CurrentStatus());
}

std::map<fleet::UnitId, CurrentStatus> HistoryReader::current_statuses() {
    std::map<fleet::UnitId, CurrentStatus> all;
    for (Query row = database_.query(select_current_statuses); row.next();) {
        all[row.integer(3)] = read_current_status(row);
    }
    return all;
}

std::optional<fleet::UnitId> HistoryReader::unit_id(std::string_view code) {
    const std::vector<fleet::UnitRecord> found = read_units(database_, {std::string(code)});
    return found.empty() ? std::nullopt : std::optional(found.front().id);
}

std::vector<std::string> HistoryReader::spellings(std::string_view key) {
    return read_spellings(database_, key);
}

std::string HistoryReader::unit_code(fleet::UnitId unit) {
    Query row = database_.query("SELECT code FROM units WHERE id = ?", unit);
    return row.next() ? row.text(0) : "";
}

void HistoryReader::for_each_vessel(const std::function<void(const fleet::Vessel&)>& take) {
    for (Query row = database_.query(std::string(select_vessels) + " ORDER BY mmsi"); row.next();) {
        take(read_vessel(row));
    }
}

}  // namespace didban::store
