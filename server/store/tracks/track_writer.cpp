#include "store/tracks/track_writer.hpp"

#include <algorithm>
#include <ranges>

#include "store/spatial_index.hpp"

namespace didban::store {
namespace {

/// A round of sealing starts when the journal has this many entries. That limits memory, and how much of the
/// journal every query must read.
constexpr std::size_t journal_entries = 1'000'000;
/// A round ends within this many further entries.
constexpr std::size_t entries_a_round = 60'000;
/// A step takes a few milliseconds, so that live fixes do not wait for sealing.
constexpr std::size_t units_a_step = 32;

/// No fix has come for this long, so waiting would not make the segments longer.
constexpr Duration quiet_time = std::chrono::seconds(10);

/// A node seals another node's unit after skipping it in this many rounds, because that node may be gone.
constexpr int most_rounds_skipped = 3;

/// Programs that open the file directly see only what is sealed, so a small fleet is sealed often. Sealing a
/// unit writes several pages however few its fixes are, so a large fleet waits until its segments are full.
Duration round_interval(std::size_t units, bool is_quiet) {
    return std::clamp<Duration>(Duration(is_quiet ? 30 : 150) * units, std::chrono::seconds(2),
                                std::chrono::minutes(5));
}

}  // namespace

TrackWriter::TrackWriter(Database& database, Duration track_gap)
    : database_(database), segments_(database, track_gap) {
    read_new_units();
    if (CommitLog* log = database.commit_log()) {
        log->skip_to_end();
    }
    Journal journal = read_journal(database, [](const fleet::JournalEntry&) { return true; });
    for (auto& [id, unsealed] : journal.units) {
        unsealed.update(units_.at(id).last_position);
        units_[id].unsealed = std::move(unsealed.fixes);
        mark_dirty(id);
    }
    entries_since_round_ = journal.entries;
}

void TrackWriter::read_new_units() {
    const std::size_t known = units_.size();
    units_.resize(std::max<std::size_t>(known, database_.integer("SELECT max(id) FROM units") + 1));
    for (Query row = database_.query(
             fmt::format("SELECT id, code, retired, {} FROM units WHERE id >= ?", last_position_columns),
             known);
         row.next();) {
        Unit& unit = units_.at(row.integer(0));
        unit = {row.text(1), read_last_position(row, 3), row.integer(2) != 0};
        unit.sealed_to = unit.last_position.newest;
    }
}

fleet::UnitId TrackWriter::add_unit(std::string_view code) {
    // Only one writer works at a time, so it is safe to choose the id here. That saves waiting for the
    // database to return one.
    if (!std::exchange(has_added_units_, true)) {
        read_new_units();
    }
    const auto id = static_cast<fleet::UnitId>(units_.size());
    database_.track_tables().insert_unit(id, code);
    units_.push_back({.code = std::string(code), .tail = Tail()});
    tell_peers(Note::record, id);
    return id;
}

fleet::UnitId TrackWriter::find_or_add_unit(std::string_view code) {
    // The registry also adds rows to `units`, so they must be read again.
    has_added_units_ = false;
    const auto id =
        static_cast<fleet::UnitId>(database_.integer("SELECT id FROM units WHERE code = ?", code));
    if (id == 0) {
        return add_unit(code);
    }
    if (id >= units_.size()) {
        read_new_units();
    }
    return id;
}

void TrackWriter::mark_dirty(fleet::UnitId unit) {
    if (!std::exchange(units_[unit].dirty, true)) {
        dirty_.push_back(unit);
        units_[unit].sealed_row = last_row_seen_;
    }
}

void TrackWriter::mark_changed(fleet::UnitId unit) {
    if (!std::exchange(units_[unit].changed, true)) {
        changed_.push_back(unit);
    }
}

void TrackWriter::note_status_change(fleet::UnitId unit) {
    units_.at(unit).status_changed = true;
    mark_changed(unit);
    tell_peers(Note::status, unit);
}

void TrackWriter::record(const fleet::JournalEntry& entry, Time received) {
    check_ownership(entry.unit);
    // Other nodes replay a commit's entries before its notes, and would take this entry for a sealed one.
    if (notes_tell_of_sealing_) {
        flush();
    }
    mirror(entry, received);
    batch_.add(entry);
    batch_received_ = received;
}

void TrackWriter::mirror(const fleet::JournalEntry& entry, Time received) {
    Unit& unit = units_.at(entry.unit);
    if (entry.fix.quality != fleet::Quality::no_fix) {
        // A unit sends about as many fixes in each round. Growing by half rather than doubling keeps a full
        // journal's memory down.
        if (unit.unsealed.size() == unit.unsealed.capacity()) {
            unit.unsealed.reserve(
                std::max<std::size_t>(unit.unsealed.size() * 3 / 2 + 8, unit.expected_fixes));
        }
        if (entry.fix.time > unit.last_position.newest) {
            unit.unsealed.push_back(entry.fix);
        } else {
            fleet::insert_fix(unit.unsealed, entry.fix);
        }
        unit.last_position.see(entry.fix);
    }
    if (entry.heard) {
        unit.last_position.heard = received;
    }
    if (entry.current) {
        unit.last_position.doubt = entry.fix.quality;
    }
    if (entry.has_latest_telemetry()) {
        unit.last_position.telemetry.update(entry.fix.telemetry);
    }
    mark_dirty(entry.unit);
    mark_changed(entry.unit);
    last_received_ = received;
    ++entries_since_round_;
    ++entries_since_step_;
}

std::vector<fleet::Fix> TrackWriter::fixes(fleet::UnitId unit, Period period, IfIncomplete if_incomplete) {
    std::vector<fleet::Fix> sealed;
    if (period.from <= units_.at(unit).sealed_to) {
        sealed = segments_.fixes_for_judging(track(unit), period, units_[unit].last_position.marker,
                                             if_incomplete);
    }
    const std::vector<fleet::Fix>& unsealed = units_[unit].unsealed;
    return fleet::merge_fixes(sealed, {std::ranges::lower_bound(unsealed, period.from, {}, &fleet::Fix::time),
                                       std::ranges::upper_bound(unsealed, period.to, {}, &fleet::Fix::time)});
}

std::optional<Time> TrackWriter::next_fix_time(fleet::UnitId unit, Time from) {
    if (unit >= units_.size()) {
        return std::nullopt;
    }
    const std::vector<fleet::Fix>& unsealed = units_[unit].unsealed;
    const auto next = std::ranges::lower_bound(unsealed, from, {}, &fleet::Fix::time);
    const std::optional<Time> sealed = segments_.next_time_for_judging(track(unit), from);
    return next != unsealed.end() ? std::min(next->time, sealed.value_or(latest_time)) : sealed;
}

void TrackWriter::rewind_marker(fleet::UnitId id) {
    Unit& unit = units_.at(id);
    segments_.apply({{track(id), &unit.tail, unit.unsealed}});
    unit.unsealed.clear();
    unit.sealed_to = unit.last_position.newest;
    unit.last_position.marker = segments_.find_marker(track(id), unit.last_position.marker);
    write_last_position(database_, id, unit.last_position, unit.retired);
    database_.track_tables().finish_last_positions();
    tell_peers(Note::rewritten, id);
}

std::size_t TrackWriter::remove_fixes(fleet::UnitId unit, Period day,
                                      const std::function<bool(const fleet::Fix&)>& leaves) {
    tell_peers(Note::rewritten, unit);
    return segments_.extract(track(unit), day, leaves, units_.at(unit).tail).size();
}

std::optional<Time> TrackWriter::repack_some(fleet::UnitId unit, Time from) {
    // The fixes and the ends of the segments stay the same, so no cache of any node goes out of date.
    return unit < units_.size() ? segments_.repack_some(track(unit), from) : std::nullopt;
}

void TrackWriter::set_retired(fleet::UnitId unit, bool retired) {
    units_.at(unit).retired = retired;
    rewind_marker(unit);
}

void TrackWriter::forget(const std::vector<fleet::UnitId>& units) {
    // What is left in the journal would bring the last positions back.
    seal_all();
    for (const fleet::UnitId id : units) {
        database_.run("DELETE FROM conditions WHERE unit = ?", id);
    }
    for (const fleet::UnitId id : units) {
        Unit& unit = units_.at(id);
        unit.last_position = {.newest = unit.last_position.newest};
        write_last_position(database_, id, unit.last_position, unit.retired);
    }
    database_.track_tables().finish_last_positions();
}

std::vector<UnitChange> TrackWriter::take_changes() {
    std::vector<UnitChange> changes;
    changes.reserve(changed_.size());
    for (const fleet::UnitId id : std::exchange(changed_, {})) {
        Unit& unit = units_[id];
        unit.changed = false;
        changes.push_back({id, unit.last_position, std::exchange(unit.status_changed, false)});
    }
    return changes;
}

void TrackWriter::flush() {
    if (!batch_.bytes().empty()) {
        append_to_journal(database_, batch_received_, batch_.bytes());
    }
    log_commit();
    batch_ = {};
    has_added_units_ = false;
}

bool TrackWriter::sealing_due(Time now) const {
    // The absolute value keeps a clock that was set back from stopping the rounds.
    const bool is_quiet = std::chrono::abs(now - last_received_) >= quiet_time;
    return !round_.empty() || entries_since_round_ >= journal_entries ||
           ((!dirty_.empty() || last_row_sealed_ < last_row_seen_) &&
            std::chrono::abs(now - round_started_) >= round_interval(dirty_.size(), is_quiet));
}

/// Removes from `dirty_` the units that another node has sealed.
void TrackWriter::tidy_dirty() {
    std::erase_if(dirty_, [&](fleet::UnitId unit) { return !std::exchange(units_[unit].dirty, false); });
    for (const fleet::UnitId unit : dirty_) {
        units_[unit].dirty = true;
    }
}

void TrackWriter::start_round(bool leaves_units_to_peers) {
    flush();
    tidy_dirty();
    left_to_peers_.clear();
    for (const fleet::UnitId id : dirty_) {
        Unit& unit = units_[id];
        unit.dirty =
            leaves_units_to_peers && unit.owner == Owner::peer && unit.rounds_skipped < most_rounds_skipped;
        if (unit.dirty) {
            ++unit.rounds_skipped;
            left_to_peers_.push_back(id);
        } else {
            round_.push_back(id);
        }
    }
    dirty_ = left_to_peers_;
    // In order of id, a step touches few pages of the tables and indexes. The units that need the exclusive
    // lock are sealed first, all together.
    std::ranges::sort(round_, std::greater(), [&](fleet::UnitId id) { return std::pair(owns(id), id); });
    round_size_ = round_.size();
    // Under the shared lock, the journal may have rows that this node has not replayed yet.
    round_last_row_ = last_row_seen_;
    if (lock_ == WriteLock::exclusive) {
        round_last_row_ = std::max(round_last_row_, database_.integer("SELECT max(id) FROM journal"));
    }
    entries_since_round_ = 0;
}

void TrackWriter::end_round() {
    std::int64_t last_row = round_last_row_;
    for (const fleet::UnitId id : left_to_peers_) {
        if (units_[id].dirty) {
            last_row = std::min(last_row, units_[id].sealed_row);
        }
    }
    database_.track_tables().mark_journal_sealed(last_row);
    last_row_sealed_ = last_row;
    if (round_size_ > 0) {
        database_.spatial_index().outdate_statistics();
    }
}

void TrackWriter::seal(std::size_t most_units) {
    most_units = std::min(most_units, round_.size());
    if (lock_ == WriteLock::shared) {
        const auto next = round_ | std::views::reverse | std::views::take(most_units);
        most_units = std::ranges::find_if_not(next, std::bind_front(&TrackWriter::owns, this)) - next.begin();
    }
    TrackTables& tables = database_.track_tables();
    tables.begin_sealing();
    std::vector<TrackChange> changes;
    for (; most_units > 0 && !round_.empty(); --most_units, round_.pop_back()) {
        Unit& unit = units_[round_.back()];
        changes.push_back({track(round_.back()), &unit.tail, unit.unsealed});
    }
    segments_.apply(changes);
    for (const TrackChange& change : changes) {
        const fleet::UnitId id = change.track.unit;
        Unit& unit = units_[id];
        tell_peers(Note::sealed, id);
        unit.expected_fixes = static_cast<std::uint8_t>(std::min<std::size_t>(unit.unsealed.size() + 8, 255));
        unit.unsealed = std::vector<fleet::Fix>();
        unit.sealed_to = unit.last_position.newest;
        unit.rounds_skipped = 0;
        write_last_position(database_, id, unit.last_position, unit.retired);
    }
    tables.finish_last_positions();
    tables.end_sealing();
    if (round_.empty()) {
        end_round();
    }
}

void TrackWriter::seal_some(Time now) {
    const std::size_t entries = std::exchange(entries_since_step_, 0);
    if (!sealing_due(now)) {
        return;
    }
    if (round_.empty()) {
        start_round(true);
        round_started_ = now;
    }
    seal(units_a_step + round_size_ * entries / entries_a_round);
}

void TrackWriter::seal_all() {
    seal(round_.size());
    start_round(false);
    seal(round_.size());
}

}  // namespace didban::store
