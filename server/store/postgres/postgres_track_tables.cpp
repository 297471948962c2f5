#include "store/postgres/postgres_track_tables.hpp"

#include "fleet/region.hpp"
#include "store/postgres/ewkb.hpp"
#include "store/postgres/postgres.hpp"
#include "store/postgres/postgres_copy.hpp"
#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/segment_sql.hpp"
#include "store/postgres/shards/postgres_sharded_tracks.hpp"
#include "store/tracks/segment_table.hpp"

namespace didban::store {

void PostgresTrackTables::insert_unit(fleet::UnitId id, std::string_view code) {
    database_.run("INSERT INTO units (id, code) VALUES (setval('units_id_seq', ?), ?)", id, code);
}

void PostgresTrackTables::write_last_position(fleet::UnitId /*unit*/, const Box& /*bounds*/,
                                              const std::function<void(Query&)>& bind) {
    Query row = database_.append("new_last_positions",
                                 "time, speed, heading, geom, marker, newest_ms, heard_ms, doubt, id");
    bind(row);
}

void PostgresTrackTables::finish_last_positions() {
    database_.run(
        "WITH new AS (DELETE FROM new_last_positions RETURNING *) "
        "UPDATE units SET (time, speed, heading, geom, marker, newest_ms, heard_ms, doubt) = "
        "(new.time, new.speed, new.heading, new.geom::geometry, new.marker, new.newest_ms, new.heard_ms, "
        "new.doubt) FROM new WHERE units.id = new.id");
}

Query PostgresTrackTables::unsealed_journal_rows() {
    return database_.query(
        "SELECT received_ms, entries FROM journal "
        "WHERE id > (SELECT up_to FROM journal_sealed) ORDER BY id");
}

void PostgresTrackTables::mark_journal_sealed(std::int64_t last_row) {
    // The rows stay a while longer for other nodes to replay. PostgresCommitLog deletes them.
    database_.run("UPDATE journal_sealed SET up_to = ?1 WHERE up_to < ?1", last_row);
}

std::unique_ptr<ShardedTracks> PostgresTrackTables::open_shards(Patience patience) {
    return open_sharded_tracks(database_, patience, silent_shards_);
}

void PostgresTrackTables::insert_segment(const SegmentRow& row) {
    database_.append("tracks", "region, unit, code, start_ms, end_ms, fixes, packed, bounds, geom")
        .with(fleet::region_of(row.track.code), row.track.unit, row.track.code, row.period.from,
              row.period.to, row.fixes, Blob{row.packed}, Blob{box_for_copy(row.bounds)},
              Blob{lines_to_ewkb(row.lines)});
}

void PostgresTrackTables::read(std::string_view sql, std::span<const TrackPeriod> requests,
                               const Taker& take) {
    if (requests.empty()) {
        return;
    }
    const auto [units, firsts, lasts] = segment_sql::arrays_of(requests);
    database_.run(segment_sql::use_only_indexes);
    Query row = database_.query(fmt::format(fmt::runtime(sql), "?", "?", "?"), units, firsts, lasts);
    while (row.next()) {
        take(row.integer(2), row.integer(0), row.bytes(1));
    }
    database_.run(segment_sql::use_any_plan);
}

void PostgresTrackTables::read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) {
    read(segment_sql::read_last, requests, take);
}

void PostgresTrackTables::read_segments(std::span<const TrackPeriod> requests, const Taker& take) {
    read(segment_sql::read_all, requests, take);
}

void PostgresTrackTables::delete_segments(std::span<const SegmentKey> keys) {
    if (keys.empty()) {
        return;
    }
    const auto [units, ends, ids] = segment_sql::arrays_of(keys);
    database_.run(segment_sql::use_only_indexes);
    database_.run(fmt::format(segment_sql::remove, "?", "?", "?"), units, ends, ids);
    database_.run(segment_sql::use_any_plan);
}

Query PostgresTrackTables::search_segments(const Box& box, Period period) {
    return database_.scan(
        "SELECT id, packed, unit FROM tracks_here WHERE bounds && ?::box AND end_ms BETWEEN ? AND ? "
        "AND start_ms <= ? ORDER BY unit, end_ms, start_ms, id",
        segment_sql::box_text(box), period.from, end_of_day(period.to), period.to);
}

void PostgresTrackTables::begin_sealing() {
    // Sealing looks rows up by key. Planning each lookup over all partitions would cost more than running it.
    database_.set_writes_own_rows(true);
    database_.run("SET LOCAL plan_cache_mode = force_generic_plan");
}

void PostgresTrackTables::end_sealing() {
    database_.run("SET LOCAL plan_cache_mode = DEFAULT");
    database_.set_writes_own_rows(false);
}

void PostgresTrackTables::prepare_partitions() {
    try {
        database_.begin_writing();
        // The mover of each shard does this there.
        database_.run(add_months_statement());
        database_.commit();
    } catch (...) {
        database_.roll_back();
        throw;
    }
}

}  // namespace didban::store
