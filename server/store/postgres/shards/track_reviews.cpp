#include "store/postgres/shards/track_reviews.hpp"

namespace didban::store {

std::vector<TrackToReview> TrackReviews::waiting(const std::string& shard, std::size_t most) {
    return all_rows(
        database_.query("SELECT unit, (SELECT code FROM units WHERE id = unit), from_ms, to_ms, version "
                        "FROM tracks_to_review WHERE ? = coalesce((SELECT name FROM shards "
                        "WHERE region = ANY (string_to_array(regions, ','))), '') LIMIT ?",
                        shard, most),
        [](const Query& row) {
            return TrackToReview{static_cast<fleet::UnitId>(row.integer(0)),
                                 row.text(1),
                                 {row.time(2), row.time(3)},
                                 row.integer(4)};
        });
}

bool TrackReviews::note_reviewed(const TrackToReview& track, std::optional<Time> rest) {
    if (rest) {
        return database_.integer(
                   "UPDATE tracks_to_review SET from_ms = ?, version = DEFAULT WHERE unit = ? AND version = "
                   "? RETURNING 1",
                   *rest, track.unit, track.version) != 0;
    }
    return database_.integer("DELETE FROM tracks_to_review WHERE unit = ? AND version = ? RETURNING 1",
                             track.unit, track.version) != 0;
}

}  // namespace didban::store
