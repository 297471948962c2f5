#include "store/postgres/shards/shard_segments.hpp"

#include "fleet/region.hpp"
#include "store/database.hpp"
#include "store/postgres/ewkb.hpp"
#include "store/postgres/segment_sql.hpp"

namespace didban::store {
namespace {

std::string with_arrays(std::string_view sql, const segment_sql::Arrays& arrays) {
    return fmt::format(fmt::runtime(sql), "'" + arrays[0] + "'", "'" + arrays[1] + "'",
                       "'" + arrays[2] + "'");
}

/// A device chooses its own name, so texts go in hexadecimal too, and can never be taken for SQL.
std::string text_literal(std::string_view text) {
    return fmt::format("convert_from(decode('{}', 'hex'), 'UTF8')", to_hex(text));
}

}  // namespace

void ShardSegments::read(std::string_view sql, std::span<const TrackPeriod> requests, const Taker& take) {
    if (requests.empty()) {
        return;
    }
    if (const std::string writes = take_writes(); !writes.empty()) {
        link_.run(writes);
    }
    for (const ShardRow& row : link_.query(with_arrays(sql, segment_sql::arrays_of(requests)))) {
        try {
            take(row.number, row.id, row.bytes);
        } catch (const SystemError& damage) {
            throw ShardFailure(link_.name(), fmt::format("segment {}: {}", row.id, damage.what()), false);
        }
    }
}

void ShardSegments::read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) {
    read(segment_sql::read_last, requests, take);
}

void ShardSegments::read_segments(std::span<const TrackPeriod> requests, const Taker& take) {
    read(segment_sql::read_all, requests, take);
}

// A row that is deleted was read first, so it is never one of the gathered new rows.
void ShardSegments::delete_segments(std::span<const SegmentKey> keys) {
    if (!keys.empty()) {
        deletions_ += with_arrays(segment_sql::remove, segment_sql::arrays_of(keys)) + "; ";
    }
}

void ShardSegments::insert_segment(const SegmentRow& row) {
    const std::string lines = to_hex(lines_to_ewkb(row.lines));
    new_rows_.push_back(fmt::format(
        "{}, {}, {}, {}, {}, {}, decode('{}', 'hex'), '{}', {}",
        text_literal(fleet::region_of(row.track.code)), row.track.unit, text_literal(row.track.code),
        epoch_ms(row.period.from), epoch_ms(row.period.to), row.fixes, to_hex(row.packed),
        segment_sql::box_text(row.bounds), lines.empty() ? "NULL" : "'" + lines + "'"));
}

std::string ShardSegments::take_writes() {
    std::string script = std::exchange(deletions_, {});
    if (new_rows_.empty()) {
        return script;
    }
    script +=
        "INSERT INTO tracks_here (id, region, unit, code, start_ms, end_ms, fixes, packed, bounds, geom) "
        "VALUES ";
    // The ids come from the primary, so that they are unique in the whole store.
    Query id = primary_.query("SELECT nextval('track_ids') FROM generate_series(1, ?)", new_rows_.size());
    for (const std::string& values : std::exchange(new_rows_, {})) {
        id.next();
        script += fmt::format("({}, {}),", id.integer(0), values);
    }
    script.back() = ';';
    return script;
}

void ShardSegments::commit() {
    link_.commit(take_writes());
}

}  // namespace didban::store
