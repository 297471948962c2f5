#include "store/segments.hpp"

#include <algorithm>

#include "fleet/track.hpp"
#include "store/geometry_blob.hpp"
#include "store/packing.hpp"
#include "store/spatial_index.hpp"

namespace didban {
namespace {

namespace chrono = std::chrono;

constexpr std::size_t most_fixes = 256;
/// A row costs about 250 bytes, so a shorter segment is worth rewriting to hold the fixes that follow it.
constexpr std::size_t enough_fixes = 48;

chrono::sys_days day_of(Time time) {
    return chrono::floor<chrono::days>(time);
}

Time end_of_day(Time time) {
    return day_of(time) + chrono::days(1) - Duration(1);
}

std::int64_t minute_of(Time time) {
    return std::clamp<std::int64_t>(epoch_ms(time) / 60'000, INT32_MIN, INT32_MAX);
}

/// From a row that starts with id and packed.
Segment read_segment(const Query& row) {
    Unpacker unpacker(row.bytes(1));
    Segment segment{row.integer(0), unpacker.fix()};
    if (segment.lead_in->quality == Quality::no_fix) {
        segment.lead_in.reset();
    }
    segment.fixes.reserve(std::min(most_fixes, row.bytes(1).size() / 4));
    while (!unpacker.done()) {
        segment.fixes.push_back(unpacker.fix());
    }
    if (segment.fixes.empty()) {
        fail("the store is damaged: row {} of tracks holds no fix", segment.id);
    }
    return segment;
}

std::optional<Fix> last_trusted(const Segment& segment) {
    const auto found = std::find_if(segment.fixes.rbegin(), segment.fixes.rend(),
                                    [](const Fix& fix) { return is_trusted(fix.quality); });
    return found == segment.fixes.rend() ? segment.lead_in : *found;
}

}  // namespace

/// Consecutive segments, opened for rewriting.
struct Segments::Stretch {
    std::vector<std::int64_t> ids;
    std::optional<Fix> lead_in;
    std::vector<Fix> fixes;

    void add(const Segment& segment) {
        lead_in = ids.empty() ? segment.lead_in : lead_in;
        ids.push_back(segment.id);
        fixes.insert(fixes.end(), segment.fixes.begin(), segment.fixes.end());
    }
};

void Segments::for_each(UnitId unit, Period period, const std::function<void(const Segment&)>& take) {
    Query row = database_.query(
        "SELECT id, packed FROM tracks WHERE unit = ? AND end_ms BETWEEN ? AND ? AND start_ms <= ? "
        "ORDER BY end_ms, start_ms, id",
        unit, period.from, end_of_day(period.to), period.to);
    while (row.next()) {
        take(read_segment(row));
    }
}

Segment Segments::read(std::int64_t id) {
    Query row = database_.query("SELECT id, packed FROM tracks WHERE id = ?", id);
    row.next();
    return read_segment(row);
}

Query Segments::search(const Box& box, Period period) {
    return database_.query(
        "SELECT unit, id FROM track_extents CROSS JOIN tracks USING (id) "
        "WHERE east >= ? AND west <= ? AND north >= ? AND south <= ? AND last_minute >= ? AND first_minute "
        "<= ? "
        "ORDER BY unit, end_ms, start_ms, id",
        box.west.e7, box.east.e7, box.south.e7, box.north.e7, minute_of(period.from), minute_of(period.to));
}

void Segments::walk_back(UnitId unit, const std::function<bool(const Segment&)>& take) {
    Query row = database_.query(
        "SELECT id, packed FROM tracks WHERE unit = ? ORDER BY end_ms DESC, start_ms DESC, id DESC", unit);
    while (row.next() && take(read_segment(row))) {
    }
}

std::optional<Time> Segments::next_time(UnitId unit, Time from) {
    Query row = database_.query(
        "SELECT start_ms FROM tracks WHERE unit = ? AND end_ms >= ? ORDER BY end_ms LIMIT 1", unit, from);
    return row.next() ? std::optional(std::max(from, row.time(0))) : std::nullopt;
}

Segments::Stretch Segments::open_stretch(UnitId unit, Period period, bool appending) {
    Stretch stretch;
    if (Query row = database_.query("SELECT id, packed FROM tracks WHERE unit = ? AND end_ms < ? "
                                    "ORDER BY end_ms DESC, start_ms DESC, id DESC LIMIT 1",
                                    unit, period.from);
        row.next()) {
        const Segment before = read_segment(row);
        if (before.fixes.size() < enough_fixes && day_of(before.fixes.back().time) == day_of(period.from)) {
            stretch.add(before);
        } else {
            stretch.lead_in = last_trusted(before);
        }
    }
    if (!appending) {
        // The segments just after the period are opened too, because their lead-in may change.
        const std::optional<Fix> lead_in = stretch.lead_in;
        for_each(unit, {period.from, period.to + track_gap_},
                 [&](const Segment& part) { stretch.add(part); });
        stretch.lead_in = lead_in;
    }
    return stretch;
}

void Segments::merge(UnitId unit, std::string_view code, const std::vector<Fix>& fixes, bool appending) {
    // A day at a time, so that two fixes far apart do not open everything between them.
    for (auto first = fixes.begin(); first != fixes.end();) {
        const Time day_end = end_of_day(first->time);
        const auto last =
            std::find_if(first, fixes.end(), [&](const Fix& fix) { return fix.time > day_end; });
        Stretch stretch = open_stretch(unit, {first->time, std::prev(last)->time}, appending);
        stretch.fixes = merge_fixes(stretch.fixes, {first, last});
        rewrite(unit, code, stretch);
        first = last;
    }
}

std::vector<Fix> Segments::extract(UnitId unit, std::string_view code, Period period,
                                   const std::function<bool(const Fix&)>& leaves) {
    Stretch stretch = open_stretch(unit, period, false);
    const auto first = std::stable_partition(stretch.fixes.begin(), stretch.fixes.end(), [&](const Fix& fix) {
        return !(period.contains(fix.time) && leaves(fix));
    });
    std::vector<Fix> taken(first, stretch.fixes.end());
    if (!taken.empty()) {
        stretch.fixes.erase(first, stretch.fixes.end());
        rewrite(unit, code, stretch);
    }
    return taken;
}

void Segments::rewrite(UnitId unit, std::string_view code, const Stretch& stretch) {
    for (const std::int64_t id : stretch.ids) {
        database_.run("DELETE FROM tracks WHERE id = ?", id);
        database_.run("DELETE FROM track_extents WHERE id = ?", id);
        index_row(database_, "tracks", id, {});
    }
    std::optional<Fix> lead_in = stretch.lead_in;
    for (std::span<const Fix> rest = stretch.fixes; !rest.empty();) {
        const Time day_end = end_of_day(rest.front().time);
        std::size_t count = 1;
        while (count < std::min(rest.size(), most_fixes) && rest[count].time <= day_end) {
            ++count;
        }
        insert(unit, code, rest.first(count), lead_in);
        rest = rest.subspan(count);
    }
}

void Segments::insert(UnitId unit, std::string_view code, std::span<const Fix> fixes,
                      std::optional<Fix>& lead_in) {
    const Time start = fixes.front().time;
    const Time end = fixes.back().time;
    if (lead_in && start - lead_in->time > track_gap_) {
        lead_in.reset();
    }
    Packer packer;
    packer.add(
        lead_in.value_or(Fix{.time = start, .position = fixes.front().position, .quality = Quality::no_fix}));
    Box box;
    std::vector<Line> lines;
    bool drawing = false;
    for (const Fix& fix : fixes) {
        packer.add(fix);
        box.extend(fix.position);
        if (!is_trusted(fix.quality)) {
            continue;
        }
        if (!lead_in || !joins(*lead_in, fix, track_gap_)) {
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
    database_.run(
        "INSERT INTO tracks (unit, code, start_time, end_time, start_ms, end_ms, fixes, packed, geom) "
        "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        unit, code, to_rfc3339(start), to_rfc3339(end), start, end, fixes.size(), Blob{packer.bytes()},
        Blob{lines_to_blob(lines)});
    const std::int64_t id = database_.last_row_id();
    if (!lines.empty()) {
        Box drawn;
        for (const Line& line : lines) {
            for (const Position point : line) {
                drawn.extend(point);
            }
        }
        index_row(database_, "tracks", id, drawn);
    }
    database_.run("INSERT INTO track_extents VALUES (?, ?, ?, ?, ?, ?, ?)", id, box.west.e7, box.east.e7,
                  box.south.e7, box.north.e7, minute_of(start), minute_of(end));
}

}  // namespace didban
