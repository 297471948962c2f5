#include "store/postgres/shards/postgres_sharded_tracks.hpp"

#include <algorithm>
#include <list>

#include "fleet/region.hpp"
#include "store/postgres/postgres.hpp"
#include "store/postgres/segment_sql.hpp"
#include "store/postgres/shards/waiting_fixes.hpp"
#include "store/tracks/segment_table.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

constexpr std::size_t segments_a_page = 200;

std::string segments_touching(Period period, const std::optional<Box>& box) {
    return fmt::format("end_ms BETWEEN {} AND {} AND start_ms <= {}{}", epoch_ms(period.from),
                       epoch_ms(end_of_day(period.to)), epoch_ms(period.to),
                       box ? fmt::format(" AND bounds && '{}'::box", segment_sql::box_text(*box)) : "");
}

void keep_within(std::vector<fleet::Fix>& fixes, Period period) {
    std::erase_if(fixes, [&](const fleet::Fix& fix) { return !period.contains(fix.time); });
}

/// Lays a unit's waiting rows over the fixes that come from its shard. It holds one day of fixes at a time.
class Overlay {
public:
    Overlay(std::vector<WaitingRow> rows, Period period, const ShardedTracks::FixesTaker& take)
        : period_(period), take_(take) {
        for (WaitingRow& row : rows) {
            days_[end_of_day(row.end)].rows.push_back(std::move(row));
        }
    }

    /// The fixes must lie in one day, and follow those of the last call.
    void add(std::vector<fleet::Fix> stored) {
        const Time day = end_of_day(stored.front().time);
        finish_days_before(day);
        if (const auto found = days_.find(day); found != days_.end()) {
            found->second.stored.insert(found->second.stored.end(), stored.begin(), stored.end());
        } else {
            pass_on(std::move(stored));
        }
    }

    void finish() { finish_days_before(latest_time + Duration(1)); }

private:
    struct Day {
        std::vector<WaitingRow> rows;
        std::vector<fleet::Fix> stored;
    };

    void finish_days_before(Time end) {
        for (; !days_.empty() && days_.begin()->first < end; days_.erase(days_.begin())) {
            const Day& day = days_.begin()->second;
            pass_on(NetChange(day.rows).applied_to(day.stored));
        }
    }

    void pass_on(std::vector<fleet::Fix> fixes) {
        keep_within(fixes, period_);
        if (!fixes.empty()) {
            take_(std::move(fixes));
        }
    }

    Period period_;
    const ShardedTracks::FixesTaker& take_;
    std::map<Time, Day> days_;
};

// Each read takes the waiting rows first, and then asks the shard. In the other order, fixes that are moved
// in between would be found in neither place.
class PostgresShardedTracks final : public ShardedTracks {
public:
    explicit PostgresShardedTracks(Postgres& database) : database_(database) {}

    void add_shard(ShardLink link, std::string_view regions) {
        ShardLink& added = links_.emplace_back(std::move(link));
        for (const std::string_view region : split(regions, ',')) {
            link_of_region_.emplace(region, &added);
        }
    }

    bool holds(Track track) const override { return link_of_region_.contains(fleet::region_of(track.code)); }

    void apply(const TrackChange& change) override {
        add_waiting_rows(database_, change);
        change.tail->reset();
    }

    std::vector<fleet::Fix> fixes_for_judging(Track track, Period period,
                                              const std::optional<fleet::Fix>& marker,
                                              IfIncomplete if_incomplete) override {
        bool is_complete = true;
        std::vector<fleet::Fix> fixes = known_fixes(track, period, marker, is_complete);
        if (!is_complete && if_incomplete == IfIncomplete::review_later) {
            note_review(track, period);
        }
        return fixes;
    }

    std::optional<Time> next_time_for_judging(Track track, Time from) override {
        try {
            return next_time(track, from);
        } catch (const ShardFailure&) {
            note_review(track, {from, latest_time});
            return next_waiting_time(track, from);
        }
    }

    std::optional<fleet::Fix> find_marker(Track track, const std::optional<fleet::Fix>& marker) override {
        for (auto last = last_time(track, latest_time, marker); last;) {
            const Time day_start = std::chrono::floor<std::chrono::days>(*last);
            bool is_complete = true;
            const std::vector<fleet::Fix> fixes =
                known_fixes(track, {day_start, end_of_day(*last)}, marker, is_complete);
            const auto found = std::find_if(fixes.rbegin(), fixes.rend(), [](const fleet::Fix& fix) {
                return fleet::places_unit(fix.quality);
            });
            if (found != fixes.rend()) {
                return *found;
            }
            last = last_time(track, day_start - Duration(1), marker);
        }
        return std::nullopt;
    }

    void for_each(Track track, Period period, const std::optional<Box>& box,
                  const FixesTaker& take) override {
        Overlay overlay(read_waiting_rows(database_, track, period), period, take);
        read_shard(track, period, box, [&](std::vector<fleet::Fix> fixes) { overlay.add(std::move(fixes)); });
        overlay.finish();
    }

    std::optional<Time> next_time(Track track, Time from) override {
        const std::optional<Time> waiting = next_waiting_time(track, from);
        const std::vector<ShardRow> rows =
            ask(link_of(track), {&track, 1}, from,
                fmt::format("SELECT start_ms, NULL, NULL FROM tracks_here WHERE unit = {} AND end_ms >= {} "
                            "ORDER BY end_ms LIMIT 1",
                            track.unit, epoch_ms(from)));
        if (rows.empty()) {
            return waiting;
        }
        return std::min(std::max(from, from_epoch_ms(rows.front().id)), waiting.value_or(latest_time));
    }

    bool has_old_packing(Track track, Period period) override {
        return !ask(link_of(track), {&track, 1}, period.from,
                    fmt::format("SELECT id, NULL, NULL FROM tracks_here WHERE unit = {} AND {} "
                                "AND get_byte(packed, 0) < 128 LIMIT 1",
                                track.unit, segments_touching(period, std::nullopt)))
                    .empty();
    }

    void expect_readable(std::span<const Track> tracks, Period period) override {
        for (const auto& [link, own] : by_shard(tracks)) {
            ask(*link, own, period.from, "SELECT NULL, NULL, NULL");
        }
    }

    std::unordered_set<std::int64_t> search(std::span<const Track> tracks, const Box& box,
                                            Period period) override {
        std::unordered_set<std::int64_t> units;
        for (Query row = database_.query(
                 "SELECT DISTINCT unit FROM waiting_fixes WHERE end_ms >= ? AND start_ms <= ?", period.from,
                 period.to);
             row.next();) {
            units.insert(row.integer(0));
        }
        const std::string sql = "SELECT unit, NULL, NULL FROM tracks_here WHERE " +
                                segments_touching(period, box) + " GROUP BY unit";
        for (const auto& [link, own] : by_shard(tracks)) {
            for (const ShardRow& row : ask(*link, own, period.from, sql)) {
                units.insert(row.id);
            }
        }
        return units;
    }

    std::vector<StoredDay> days_before(Time cutoff) override {
        constexpr Duration day = std::chrono::days(1);
        std::vector<StoredDay> days;
        for (ShardLink& link : links_) {
            for (const ShardRow& row : link.query(
                     fmt::format("SELECT (end_ms + {}) / {}, count(*)::text::bytea, sum(id) FROM tracks_here "
                                 "WHERE end_ms < {} GROUP BY 1",
                                 -epoch_ms(earliest_time), day.count(), epoch_ms(cutoff)))) {
                const Time start = earliest_time + row.id * day;
                days.push_back({{start, end_of_day(start)}, whole_number(row.bytes).value_or(0), row.number});
            }
        }
        return days;
    }

private:
    ShardLink& link_of(Track track) const {
        return *link_of_region_.find(fleet::region_of(track.code))->second;
    }

    std::map<ShardLink*, std::vector<Track>> by_shard(std::span<const Track> tracks) const {
        std::map<ShardLink*, std::vector<Track>> groups;
        for (const Track track : tracks) {
            if (holds(track)) {
                groups[&link_of(track)].push_back(track);
            }
        }
        return groups;
    }

    /// Runs a query that concerns only those tracks from that time on. A shard that is down gives no rows if
    /// it cannot have any.
    std::vector<ShardRow> ask(ShardLink& link, std::span<const Track> tracks, Time from,
                              std::string_view sql) {
        try {
            return link.query(sql);
        } catch (const ShardFailure&) {
            if (may_hold_fixes(link, tracks, from)) {
                throw;
            }
            return {};
        }
    }

    bool may_hold_fixes(const ShardLink& link, std::span<const Track> tracks, Time from) {
        Query row = database_.query(
            "SELECT unit FROM shards LEFT JOIN future_fixes ON newest_ms >= ?2 WHERE name = ?1 AND "
            "down_since_ms < ?2",
            link.name(), from);
        std::unordered_set<std::int64_t> ahead;
        while (row.next()) {
            ahead.insert(row.integer(0));
        }
        // A shard that went down before that time gives at least one row.
        return ahead.empty() ||
               std::ranges::any_of(tracks, [&](Track track) { return ahead.contains(track.unit); });
    }

    // The mover may rewrite segments between two pages, so a page goes on from the last fix and not from the
    // last row.
    void read_shard(Track track, Period period, const std::optional<Box>& box, const FixesTaker& take) {
        std::optional<fleet::Fix> last;
        for (std::size_t limit = segments_a_page;;) {
            const std::vector<ShardRow> rows =
                ask(link_of(track), {&track, 1}, period.from,
                    fmt::format("SELECT id, packed, NULL FROM tracks_here WHERE unit = {} AND {} "
                                "ORDER BY end_ms, start_ms, id LIMIT {}",
                                track.unit, segments_touching(period, box), limit));
            const std::optional<fleet::Fix> passed = last;
            for (const ShardRow& row : rows) {
                std::vector<fleet::Fix> fixes = unpack_segment(row.id, row.bytes).fixes;
                if (passed) {
                    std::erase_if(fixes,
                                  [&](const fleet::Fix& fix) { return !fleet::comes_before(*passed, fix); });
                }
                if (!fixes.empty()) {
                    last = fixes.back();
                    take(std::move(fixes));
                }
            }
            if (rows.size() < limit || !last || last->time > period.to) {
                return;
            }
            // A whole page may lie in one instant.
            if (last == passed) {
                limit *= 2;
            }
            period.from = last->time;
        }
    }

    /// If the shard cannot be read, the marker stands for all that it holds, and `is_complete` becomes false.
    std::vector<fleet::Fix> known_fixes(Track track, Period period, const std::optional<fleet::Fix>& marker,
                                        bool& is_complete) {
        const NetChange waiting(read_waiting_rows(database_, track, period));
        std::vector<fleet::Fix> stored;
        try {
            read_shard(track, period, std::nullopt, [&](const std::vector<fleet::Fix>& fixes) {
                stored.insert(stored.end(), fixes.begin(), fixes.end());
            });
        } catch (const ShardFailure&) {
            is_complete = false;
            if (marker) {
                fleet::insert_fix(stored, *marker);
            }
        }
        std::vector<fleet::Fix> fixes = waiting.applied_to(stored);
        keep_within(fixes, period);
        return fixes;
    }

    std::optional<Time> next_waiting_time(Track track, Time from) {
        // Waiting rows may overlap, so any row of the same day may start first.
        Query row = database_.query(
            "SELECT min(start_ms) FROM waiting_fixes WHERE region = ?1 AND unit = ?2 AND end_ms BETWEEN ?3 "
            "AND "
            "86400000 + (SELECT min(end_ms) FROM waiting_fixes WHERE region = ?1 AND unit = ?2 AND end_ms >= "
            "?3)",
            fleet::region_of(track.code), track.unit, from);
        if (!row.next() || row.is_null(0)) {
            return std::nullopt;
        }
        return std::max(from, row.time(0));
    }

    /// Returns a time on the last day up to `until` that may have a fix. `until` is the end of a day.
    std::optional<Time> last_time(Track track, Time until, const std::optional<fleet::Fix>& marker) {
        Query row = database_.query(
            "SELECT max(end_ms) FROM waiting_fixes WHERE region = ? AND unit = ? AND end_ms <= ?",
            fleet::region_of(track.code), track.unit, until);
        row.next();
        std::optional<Time> last = row.optional_time(0);
        try {
            for (const ShardRow& stored : link_of(track).query(fmt::format(
                     "SELECT end_ms, NULL, NULL FROM tracks_here WHERE unit = {} AND end_ms <= {} "
                     "ORDER BY end_ms DESC LIMIT 1",
                     track.unit, epoch_ms(until)))) {
                last = std::max(last, std::optional(from_epoch_ms(stored.id)));
            }
        } catch (const ShardFailure&) {
            if (marker && marker->time <= until) {
                last = std::max(last, std::optional(marker->time));
            }
        }
        return last;
    }

    void note_review(Track track, Period period) {
        database_.run(
            "INSERT INTO tracks_to_review AS known VALUES (?, ?, ?, ?) ON CONFLICT (unit) DO UPDATE SET "
            "from_ms = least(known.from_ms, excluded.from_ms), to_ms = greatest(known.to_ms, "
            "excluded.to_ms), "
            "version = excluded.version",
            track.unit, fleet::region_of(track.code), period.from, period.to);
    }

    Postgres& database_;
    std::list<ShardLink> links_;
    std::map<std::string, ShardLink*, std::less<>> link_of_region_;
};

}  // namespace

std::unique_ptr<ShardedTracks> open_sharded_tracks(Postgres& database, Patience patience,
                                                   SilentShards& silent) {
    std::unique_ptr<PostgresShardedTracks> tracks;
    for (Query row = database.query("SELECT name, regions FROM shards"); row.next();) {
        if (!tracks) {
            tracks = std::make_unique<PostgresShardedTracks>(database);
        }
        tracks->add_shard({database, row.text(0), patience, &silent}, row.bytes(1));
    }
    return tracks;
}

}  // namespace didban::store
