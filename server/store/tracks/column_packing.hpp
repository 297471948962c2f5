#pragma once

#include <span>
#include <vector>

#include "store/tracks/bit_stream.hpp"

// docs/developer/store.md has the format.
namespace didban::store {

/// Writes numbers that usually change little from one to the next. They must be within 2^58 of zero. Their
/// count is not written.
void pack_column(std::span<const std::int64_t> values, BitWriter& out);

std::vector<std::int64_t> unpack_column(std::size_t count, BitReader& in);

}  // namespace didban::store
