#include "store/tracks/segment_table.hpp"

#include <algorithm>

#include "fleet/position/track.hpp"
#include "geo/simplify.hpp"

namespace didban::store {
namespace {

/// PostgreSQL sends all that is asked for at once, so a long history is read a page at a time.
constexpr std::size_t page_rows = 200;
/// The line is only for programs that open the file. With every fix in it, it would be larger than the fixes.
constexpr double stored_line_tolerance_m = 20;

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
    return unpack_segment(row.integer(0), row.bytes(1));
}

void write_segment(SegmentRows& rows, Duration track_gap, Track track, std::span<const fleet::Fix> fixes,
                   std::optional<fleet::Fix>& lead_in) {
    const Time start = fixes.front().time;
    const Time end = fixes.back().time;
    if (lead_in && start - lead_in->time > std::max(track_gap, fleet::longest_tunnel)) {
        lead_in.reset();
    }
    const std::string packed = pack_segment(lead_in, fixes);
    Box box;
    std::vector<Line> lines;
    bool drawing = false;
    for (const fleet::Fix& fix : fixes) {
        box.extend(fix.position);
        if (!fleet::is_trusted(fix.quality)) {
            continue;
        }
        if (!lead_in || !fleet::joins(*lead_in, fix, track_gap)) {
            drawing = false;
        } else if (fix.position != lead_in->position) {
            if (!std::exchange(drawing, true)) {
                lines.emplace_back(1, lead_in->position).reserve(fixes.size() + 1);
                box.extend(lead_in->position);
            }
            lines.back().push_back(fix.position);
        }
        lead_in = fix;
    }
    for (Line& line : lines) {
        line = simplified(line, stored_line_tolerance_m);
    }
    // A vehicle that only wanders round its place and ends where it began leaves a line of no length.
    std::erase_if(lines, [](const Line& line) { return line.size() == 2 && line[0] == line[1]; });
    rows.insert_segment({track, {start, end}, fixes.size(), packed, box, std::move(lines)});
}

Query SegmentTable::of_track(Track track, std::string_view sql) {
    return database_.query(fmt::format(fmt::runtime(sql), database_.track_tables().segment_table()),
                           track.unit);
}

void SegmentTable::for_each(Track track, Period period, const std::function<void(Segment)>& take) {
    Place last{period.from - Duration(1), latest_time};
    for (std::size_t rows = page_rows; rows == page_rows;) {
        Query row =
            of_track(
                track,
                "SELECT id, packed FROM {} WHERE unit = ?1 AND end_ms BETWEEN ?2 AND ?5 AND start_ms <= ?6 "
                "AND (end_ms > ?2 OR start_ms > ?3 OR (start_ms = ?3 AND id > ?4)) "
                "ORDER BY end_ms, start_ms, id LIMIT ?7")
                .with(last.end, last.start, last.id, end_of_day(period.to), period.to, page_rows);
        for (rows = 0; row.next(); ++rows) {
            Segment segment = read_segment(row);
            last = place_of(segment);
            take(std::move(segment));
        }
    }
}

void SegmentTable::walk_back(Track track, Time end, const std::function<bool(const Segment&)>& take) {
    for (Place last{end, earliest_time};;) {
        const std::optional<Segment> segment =
            first_row(of_track(track,
                               "SELECT id, packed FROM {} WHERE unit = ?1 AND end_ms <= ?2 AND "
                               "(end_ms < ?2 OR start_ms < ?3 OR (start_ms = ?3 AND id < ?4)) "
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
    return database_.track_tables().search_segments(box, period);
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
        of_track(track, "SELECT start_ms FROM {} WHERE unit = ?1 AND end_ms >= ?2 ORDER BY end_ms LIMIT 1")
            .with(from),
        [&](const Query& row) { return std::max(from, row.time(0)); });
}

void SegmentTable::repack(Track track, Period period) {
    std::vector<Segment> segments;
    for_each(track, period, [&](Segment segment) { segments.push_back(std::move(segment)); });
    if (!std::ranges::all_of(segments, &Segment::is_packed_by_column)) {
        std::vector<SegmentKey> keys;
        keys.reserve(segments.size());
        for (const Segment& segment : segments) {
            keys.push_back({track, segment.id, segment.fixes.back().time});
        }
        database_.track_tables().delete_segments(keys);
        for (Segment& segment : segments) {
            write_segment(database_.track_tables(), track_gap_, track, segment.fixes, segment.lead_in);
        }
    }
}

}  // namespace didban::store
