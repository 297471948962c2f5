#pragma once

#include <array>
#include <span>
#include <string>

#include "store/segment_rows.hpp"

// Statements on the segments of many units at once. Each takes its values as arrays, in the places of its {}.
namespace didban::store::segment_sql {

/// Each request is looked up in the index. A table that was small when it was last analysed would otherwise
/// be read whole, however much it has grown since.
inline constexpr std::string_view use_only_indexes =
    "SELECT set_config('enable_seqscan', 'off', TRUE), set_config('enable_hashjoin', 'off', TRUE), "
    "set_config('enable_mergejoin', 'off', TRUE)";
inline constexpr std::string_view use_any_plan =
    "SELECT set_config('enable_seqscan', NULL, TRUE), set_config('enable_hashjoin', NULL, TRUE), "
    "set_config('enable_mergejoin', NULL, TRUE)";

/// These two select id, packed and the index of the request.
inline constexpr std::string_view read_last =
    "SELECT found.id, found.packed, place - 1 "
    "FROM unnest({}::integer[], {}::bigint[], {}::bigint[]) WITH ORDINALITY AS asked (unit, first, last, "
    "place), "
    "LATERAL (SELECT id, packed FROM tracks_here WHERE unit = asked.unit AND end_ms BETWEEN first AND last "
    "ORDER BY end_ms DESC, start_ms DESC, id DESC LIMIT 1) AS found";
/// No segment crosses midnight, so one that starts in the period ends less than a day after it.
inline constexpr std::string_view read_all =
    "SELECT id, packed, place - 1 "
    "FROM unnest({}::integer[], {}::bigint[], {}::bigint[]) WITH ORDINALITY AS asked (unit, first, last, "
    "place), "
    "LATERAL (SELECT * FROM tracks_here WHERE unit = asked.unit AND end_ms BETWEEN first AND last + 86400000 "
    "AND start_ms <= last OFFSET 0) AS found ORDER BY place, end_ms, start_ms, id";
inline constexpr std::string_view remove =
    "DELETE FROM tracks_here AS stored "
    "USING unnest({}::integer[], {}::bigint[], {}::bigint[]) AS asked (unit, end_ms, id) "
    "WHERE stored.unit = asked.unit AND stored.end_ms = asked.end_ms AND stored.id = asked.id";

/// Returns the box as the column `bounds` takes it.
std::string box_text(const Box& box);

/// The three arrays of one of those statements, as PostgreSQL reads them. They hold only numbers.
using Arrays = std::array<std::string, 3>;
Arrays arrays_of(std::span<const TrackPeriod> requests);
Arrays arrays_of(std::span<const SegmentKey> keys);

}  // namespace didban::store::segment_sql
