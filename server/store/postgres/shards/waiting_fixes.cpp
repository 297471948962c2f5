#include "store/postgres/shards/waiting_fixes.hpp"

#include <algorithm>

#include "fleet/region.hpp"
#include "store/postgres/postgres.hpp"
#include "store/tracks/segment_packing.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

/// These limit the memory of a batch, and the length of its statements.
constexpr std::size_t waiting_rows_a_batch = 2000;
constexpr std::int64_t waiting_fixes_a_batch = 65'536;

void add_rows(Postgres& database, Track track, std::span<const fleet::Fix> fixes, bool is_removal,
              bool waits_for_readers) {
    while (!fixes.empty()) {
        const std::span<const fleet::Fix> part = fixes.first(segment_length(fixes));
        database
            .append("waiting_fixes",
                    "region, unit, start_ms, end_ms, fixes, is_removal, waits_for_readers, packed")
            .with(fleet::region_of(track.code), track.unit, part.front().time, part.back().time, part.size(),
                  is_removal, waits_for_readers, Blob{pack_segment(std::nullopt, part)});
        fixes = fixes.subspan(part.size());
    }
}

WaitingRow read_waiting_row(const Query& row) {
    return {row.time(0), row.integer(1) != 0, row.text(2)};
}

}  // namespace

NetChange::NetChange(std::span<const WaitingRow> rows) {
    std::vector<std::pair<fleet::Fix, bool>> all;
    for (const WaitingRow& row : rows) {
        for (const fleet::Fix& fix : unpack_segment(0, row.packed).fixes) {
            all.emplace_back(fix, row.is_removal);
        }
    }
    std::ranges::stable_sort(all, fleet::comes_before, &std::pair<fleet::Fix, bool>::first);
    for (std::size_t index = 0; index < all.size(); ++index) {
        const auto& [fix, is_removal] = all[index];
        if (index + 1 < all.size() && !fleet::comes_before(fix, all[index + 1].first)) {
            continue;
        }
        if (is_removal) {
            removed.push_back(fix);
        } else {
            added.push_back(fix);
        }
    }
}

std::vector<fleet::Fix> NetChange::applied_to(const std::vector<fleet::Fix>& stored) const {
    return fleet::merge_fixes(without_fixes(stored, removed), added);
}

void add_waiting_rows(Postgres& database, const TrackChange& change) {
    // A fix is known by its time and position, so a removal needs no more.
    std::vector<fleet::Fix> removed;
    removed.reserve(change.removed.size());
    for (const fleet::Fix& fix : change.removed) {
        removed.push_back({.time = fix.time, .position = fix.position});
    }
    add_rows(database, change.track, removed, true, true);
    add_rows(database, change.track, change.added, false, change.is_from_another_unit);
}

std::vector<WaitingRow> read_waiting_rows(Postgres& database, Track track, Period period) {
    return all_rows(
        database.query("SELECT end_ms, is_removal, packed FROM waiting_fixes WHERE region = ? AND "
                       "unit = ? AND end_ms >= ? AND start_ms <= ? ORDER BY id",
                       fleet::region_of(track.code), track.unit, period.from, period.to),
        read_waiting_row);
}

// A query or a backup sees the primary as it was at its start, but a shard as it is now. If a rebinding
// reached a shard in between, it would find the fixes twice or not at all. So the units of a rebinding wait
// until every older snapshot has ended.
WaitingBatch::WaitingBatch(Postgres& database, std::string_view regions, const Place& from)
    : database_(database) {
    // PostgreSQL would otherwise show the sessions as they were at the first look in this transaction.
    database.run("SELECT pg_stat_clear_snapshot()");
    Query row = database.query(
        "SELECT end_ms, is_removal, packed, unit, (SELECT code FROM units WHERE units.id = unit), address, "
        "earlier + fixes FROM (SELECT *, sum(fixes) OVER (ORDER BY region, unit, id) - fixes AS earlier FROM "
        "(SELECT *, ctid AS address FROM waiting_fixes "
        "WHERE region = ANY (string_to_array(?1, ',')) AND (region, unit) >= (?2, ?3) AND unit NOT IN "
        "(SELECT unit FROM waiting_fixes WHERE waits_for_readers AND age(xmin) <= "
        "(SELECT max(age(backend_xmin)) FROM pg_stat_activity WHERE datname = current_database() "
        "AND pid <> pg_backend_pid() AND usesysid IS NOT NULL)) "
        "ORDER BY region, unit, id LIMIT ?4) AS oldest) AS counted WHERE earlier < ?5 ORDER BY region, unit, "
        "id",
        regions, from.region, from.unit, waiting_rows_a_batch, waiting_fixes_a_batch);
    std::int64_t fixes = 0;
    while (row.next()) {
        if (units_.empty() || units_.back().id != row.integer(3)) {
            units_.push_back({static_cast<fleet::UnitId>(row.integer(3)), row.text(4)});
        }
        units_.back().rows.push_back(read_waiting_row(row));
        addresses_.push_back(row.text(5));
        fixes = row.integer(6);
    }
    if (addresses_.size() == waiting_rows_a_batch || fixes >= waiting_fixes_a_batch) {
        next_ = {std::string(fleet::region_of(units_.back().code)), units_.back().id};
    }
}

void WaitingBatch::write_to(SegmentRows& rows, Duration track_gap) const {
    std::vector<NetChange> nets;
    nets.reserve(units_.size());
    // Tails are read each time, because an earlier attempt may have got as far as the shard's commit.
    std::vector<std::optional<Tail>> tails(units_.size());
    std::vector<TrackChange> changes;
    for (const Unit& unit : units_) {
        const NetChange& net = nets.emplace_back(unit.rows);
        changes.push_back({{unit.id, unit.code}, &tails[changes.size()], net.added, net.removed});
    }
    apply_changes(rows, track_gap, std::move(changes));
}

void WaitingBatch::delete_rows() const {
    database_.run(
        "WITH moved AS (DELETE FROM waiting_fixes WHERE ctid = ANY (string_to_array(?, ' ')::tid[]) "
        "RETURNING unit, end_ms, is_removal) "
        "INSERT INTO future_fixes SELECT unit, max(end_ms) FROM moved WHERE end_ms >= (SELECT clock_ms()) "
        "AND NOT is_removal GROUP BY unit "
        "ON CONFLICT (unit) DO UPDATE SET newest_ms = greatest(future_fixes.newest_ms, excluded.newest_ms)",
        join(addresses_, " "));
}

void take_back_waiting_fixes(Postgres& database, Duration track_gap) {
    const std::string regions = join(
        all_rows(database.query("SELECT DISTINCT region FROM waiting_fixes WHERE NOT EXISTS (SELECT FROM "
                                "shards WHERE region = ANY (string_to_array(regions, ',')))"),
                 [](const Query& row) { return row.text(0); }),
        ",");
    database.run("UPDATE waiting_fixes SET waits_for_readers = FALSE WHERE waits_for_readers");
    for (std::optional place = WaitingBatch::Place(); place;) {
        const WaitingBatch batch(database, regions, *place);
        batch.write_to(database.track_tables(), track_gap);
        batch.delete_rows();
        place = batch.next();
    }
}

}  // namespace didban::store
