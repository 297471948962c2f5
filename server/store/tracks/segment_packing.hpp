#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fleet/position/fix.hpp"

// docs/developer/store.md has the format.
namespace didban::store {

/// A row of `tracks`.
struct Segment {
    std::int64_t id = 0;
    /// The last trusted fix before the segment, from which its line starts.
    std::optional<fleet::Fix> lead_in;
    std::vector<fleet::Fix> fixes;
    /// False for a row that an earlier release packed fix by fix.
    bool is_packed_by_column = true;
};

std::string pack_segment(const std::optional<fleet::Fix>& lead_in, std::span<const fleet::Fix> fixes);

/// Reads either packing. Throws SystemError on damaged bytes.
Segment unpack_segment(std::int64_t id, std::string_view packed);

}  // namespace didban::store
