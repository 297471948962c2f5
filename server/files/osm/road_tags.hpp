#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "routing/road_map.hpp"

// What OpenStreetMap's tags mean for an emergency vehicle. docs/roads.md says the same in words.

namespace didban::files {

/// A key's value, or an empty text.
using Tags = std::function<std::string_view(const char*)>;

/// The class and flags of a way's segments; empty if it cannot be driven.
std::optional<routing::RoadMap::Segment> road_of(const Tags& tags);

bool blocks_the_road(const Tags& node);

/// True for a turn that must be made and false for one that must not; empty if the relation does not bind.
std::optional<bool> restriction_of(const Tags& relation);

}  // namespace didban::files
