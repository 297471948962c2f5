#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "registry/asset.hpp"

namespace didban::files {

/// What an asset remembers of the row that gave it its code. It is stored as text in Asset::origin. A part
/// that is not known is 0 or empty: the first release stored only the hash.
struct Origin {
    /// A hash of all the row's values and its place.
    std::uint64_t row_hash = 0;
    /// The place_key() of the row, which outlives a later move of the asset on the map.
    std::uint64_t place = 0;
    /// The name of the file.
    std::string file;
};

/// Returns the text for Asset::origin of a row that was just read.
std::string origin_text(const registry::Asset& row, std::string_view file);

Origin parse_origin(std::string_view text);

/// Returns a hash that may be added to others. Plain sums of stable_hash() are often equal for texts that
/// differ in their last letters.
std::uint64_t summable_hash(std::string_view text, std::string_view label = "");

/// Returns a number that is equal for equal points, and for areas with the same corners in any order. It is 0
/// if there is no geometry.
std::uint64_t place_key(const Geometry& geometry);

}  // namespace didban::files
