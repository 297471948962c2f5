#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "util/time.hpp"

namespace didban::store {

/// Is called with the number of rows of a table that have been copied so far.
using TransferProgress = std::function<void(const std::string& table, std::int64_t rows)>;

struct Transferred {
    std::int64_t rows = 0;
    /// How many of the rows an earlier, interrupted run had copied.
    std::int64_t resumed = 0;
    std::int64_t fixes = 0;
};

/// Copies a SpatiaLite store that nothing is writing to into an empty PostGIS one, then reads both and
/// compares them. If it is cut off, it carries on from there when it is run again; until it has finished,
/// nothing else opens the copy.
Transferred transfer(const std::filesystem::path& file, const std::string& url, Duration track_gap,
                     const TransferProgress& progress);

}  // namespace didban::store
