#include "store/tracks/segment_table.hpp"

#include <algorithm>

#include "fleet/position/track.hpp"
#include "fleet/region.hpp"
#include "store/postgres/ewkb.hpp"
#include "store/postgres/postgres.hpp"
#include "store/postgres/postgres_copy.hpp"
#include "store/sqlite/geometry_blob.hpp"
#include "store/sqlite/spatial_index.hpp"
#include "store/tracks/packing.hpp"

namespace didban::store {
namespace {

/// PostgreSQL sends all that is asked for at once, so a long history is read a page at a time.
constexpr std::size_t page_rows = 200;

std::int64_t minute_of(Time time) {
    return std::clamp<std::int64_t>(epoch_ms(time) / 60'000, INT32_MIN, INT32_MAX);
}

std::string box_text(const Box& box) {
    return fmt::format("({},{}),({},{})", box.west.e7, box.south.e7, box.east.e7, box.north.e7);
}

/// A segment's place in the order of its track.
struct Place {
    Time end;
    Time start;
    std::int64_t id = 0;
};

Place place_of(const Segment& segment) {
    return {segment.fixes.back().time, segment.fixes.front().time, segment.id};
}

}  // namespace

Time end_of_day(Time time) {
    return std::chrono::floor<std::chrono::days>(time) + std::chrono::days(1) - Duration(1);
}

Segment read_segment(const Query& row) {
    const std::string_view packed = row.bytes(1);
    Unpacker unpacker(packed);
    Segment segment{row.integer(0), unpacker.fix()};
    if (segment.lead_in->quality == fleet::Quality::no_fix) {
        segment.lead_in.reset();
    }
    segment.fixes.reserve(std::min<std::size_t>(256, packed.size() / 4));
    while (!unpacker.done()) {
        segment.fixes.push_back(unpacker.fix());
    }
    if (segment.fixes.empty()) {
        fail("the store is damaged: row {} of tracks holds no fix", segment.id);
    }
    return segment;
}

Query SegmentTable::of_track(Track track, std::string_view sql) {
    return database_.query(fmt::format(fmt::runtime(sql), database_.dialect("unit = ?1 AND ?2 NOT NULL",
                                                                            "unit = ?1 AND region = ?2")),
                           track.unit, fleet::region_of(track.code));
}

void SegmentTable::for_each(Track track, Period period, const std::function<void(const Segment&)>& take) {
    Place last{period.from - Duration(1), latest_time};
    for (std::size_t rows = page_rows; rows == page_rows;) {
        Query row =
            of_track(track,
                     "SELECT id, packed FROM tracks WHERE {} AND end_ms BETWEEN ?3 AND ?6 AND start_ms <= ?7 "
                     "AND (end_ms > ?3 OR start_ms > ?4 OR (start_ms = ?4 AND id > ?5)) ORDER BY end_ms, "
                     "start_ms, id LIMIT ?8")
                .with(last.end, last.start, last.id, end_of_day(period.to), period.to, page_rows);
        for (rows = 0; row.next(); ++rows) {
            const Segment segment = read_segment(row);
            last = place_of(segment);
            take(segment);
        }
    }
}

void SegmentTable::walk_back(Track track, Time end, const std::function<bool(const Segment&)>& take) {
    for (Place last{end, earliest_time};;) {
        const std::optional<Segment> segment =
            first_row(of_track(track,
                               "SELECT id, packed FROM tracks WHERE {} AND end_ms <= ?3 AND (end_ms < ?3 OR "
                               "start_ms < ?4 OR (start_ms = ?4 AND id < ?5)) "
                               "ORDER BY end_ms DESC, start_ms DESC, id DESC LIMIT 1")
                          .with(last.end, last.start, last.id),
                      read_segment);
        if (!segment || !take(*segment)) {
            return;
        }
        last = place_of(*segment);
    }
}

Query SegmentTable::search(const Box& box, Period period) {
    if (database_.is_shared()) {
        return database_.scan(
            "SELECT id, packed, unit FROM tracks WHERE bounds && ?::box AND end_ms BETWEEN ? AND ? AND "
            "start_ms <= ? ORDER BY unit, end_ms, start_ms, id",
            box_text(box), period.from, end_of_day(period.to), period.to);
    }
    // The fixes are left out, so that sorting stays small.
    return database_.query(
        "SELECT id, NULL, unit FROM track_extents CROSS JOIN tracks USING (id) "
        "WHERE east >= ? AND west <= ? AND north >= ? AND south <= ? AND last_minute >= ? AND first_minute "
        "<= ? "
        "ORDER BY unit, end_ms, start_ms, id",
        box.west.e7, box.east.e7, box.south.e7, box.north.e7, minute_of(period.from), minute_of(period.to));
}

Segment SegmentTable::read_found(const Query& found) {
    return found.is_null(1)
               ? first_row(database_.query("SELECT id, packed FROM tracks WHERE id = ?", found.integer(0)),
                           read_segment)
                     .value()
               : read_segment(found);
}

std::optional<Time> SegmentTable::next_time(Track track, Time from) {
    return first_row(
        of_track(track, "SELECT start_ms FROM tracks WHERE {} AND end_ms >= ?3 ORDER BY end_ms LIMIT 1")
            .with(from),
        [&](const Query& row) { return std::max(from, row.time(0)); });
}

void SegmentTable::remove(Track track, std::int64_t id, Time end) {
    of_track(track, "DELETE FROM tracks WHERE {} AND id = ?3 AND end_ms = ?4").with(id, end).run();
    if (!database_.is_shared()) {
        database_.run("DELETE FROM track_extents WHERE id = ?", id);
        index_row(database_, "tracks", id, {});
    }
}

void SegmentTable::insert(Track track, std::span<const fleet::Fix> fixes,
                          std::optional<fleet::Fix>& lead_in) {
    const Time start = fixes.front().time;
    const Time end = fixes.back().time;
    if (lead_in && start - lead_in->time > track_gap_) {
        lead_in.reset();
    }
    Packer packer;
    packer.add(lead_in.value_or(
        fleet::Fix{.time = start, .position = fixes.front().position, .quality = fleet::Quality::no_fix}));
    Box box;
    Box drawn;
    std::vector<Line> lines;
    bool drawing = false;
    for (const fleet::Fix& fix : fixes) {
        packer.add(fix);
        box.extend(fix.position);
        if (!fleet::is_trusted(fix.quality)) {
            continue;
        }
        if (!lead_in || !fleet::joins(*lead_in, fix, track_gap_)) {
            drawing = false;
        } else if (fix.position != lead_in->position) {
            if (!std::exchange(drawing, true)) {
                lines.emplace_back(1, lead_in->position).reserve(fixes.size() + 1);
                box.extend(lead_in->position);
                drawn.extend(lead_in->position);
            }
            lines.back().push_back(fix.position);
            drawn.extend(fix.position);
        }
        lead_in = fix;
    }
    if (Postgres* postgres = as_postgres(database_)) {
        postgres->append("tracks", "region, unit, code, start_ms, end_ms, fixes, packed, bounds, geom")
            .with(fleet::region_of(track.code), track.unit, track.code, start, end, fixes.size(),
                  Blob{packer.bytes()}, Blob{box_for_copy(box)}, Blob{lines_to_ewkb(lines)})
            .run();
        return;
    }
    const std::int64_t id = inserted_row(
        database_, database_.query("INSERT INTO tracks (unit, code, start_time, end_time, start_ms, end_ms, "
                                   "fixes, packed, geom) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                                   track.unit, track.code, to_rfc3339(start), to_rfc3339(end), start, end,
                                   fixes.size(), Blob{packer.bytes()}, Blob{lines_to_blob(lines)}));
    if (!lines.empty()) {
        index_row(database_, "tracks", id, drawn);
    }
    database_.run("INSERT INTO track_extents VALUES (?, ?, ?, ?, ?, ?, ?)", id, box.west.e7, box.east.e7,
                  box.south.e7, box.north.e7, minute_of(start), minute_of(end));
}

}  // namespace didban::store
