#pragma once

#include <optional>
#include <string_view>

#include "places/coordinates/coordinates.hpp"

namespace didban::places {

/// Finds a link anywhere in the text, because callers forward whole messages, and reads the position in it.
/// Returns nothing if there is no link. Throws InputError for a link that holds no coordinates, such as a
/// short one. A link is never fetched.
std::optional<TypedPoint> read_link(std::string_view text);

}  // namespace didban::places
