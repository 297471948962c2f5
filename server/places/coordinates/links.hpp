#pragma once

#include <optional>
#include <string_view>

#include "places/coordinates/coordinates.hpp"

namespace didban::places {

/// Finds a link anywhere in the text, because callers forward whole messages. It is empty if there is none.
std::string_view find_link(std::string_view text);

/// Reads the position in the text's link. Returns nothing if there is no link, or if it holds no coordinates,
/// as a short one does not. A link is never fetched.
std::optional<TypedPoint> read_link(std::string_view text);

}  // namespace didban::places
