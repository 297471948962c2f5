#pragma once

#include <optional>
#include <string>
#include <vector>

#include "store/postgres/postgres.hpp"

namespace didban::store {

/// A part of a track that was judged while its shard could not be read.
struct TrackToReview {
    fleet::UnitId unit = 0;
    std::string code;
    Period period;
    std::int64_t version = 0;
};

/// The parts of tracks that wait to be judged again. It never takes the writers' lock.
class TrackReviews {
public:
    explicit TrackReviews(const std::string& store_url) : database_(store_url) {}

    /// An empty `shard` stands for the primary, to which a restore may have brought a shard's history.
    std::vector<TrackToReview> waiting(const std::string& shard, std::size_t most);

    /// `rest` is where the review must go on, if it is not finished. Returns false, and changes nothing, if
    /// the track has been noted again or reviewed by another node since it was read.
    bool note_reviewed(const TrackToReview& track, std::optional<Time> rest);

private:
    Postgres database_;
};

}  // namespace didban::store
