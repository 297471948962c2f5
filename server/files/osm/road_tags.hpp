#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "routing/road_map.hpp"

// These functions say what OpenStreetMap's tags mean for an emergency vehicle. docs/gis-officer/roads.md
// gives the same rules in words.

namespace didban::files {

/// Returns the value of a key, or an empty text if the object has no such tag.
using Tags = std::function<std::string_view(const char*)>;

/// Returns the class and flags of a way's segments, or nothing if the way cannot be driven.
std::optional<routing::RoadMap::Segment> road_of(const Tags& tags);

/// Returns true for a barrier that an emergency vehicle cannot pass.
bool blocks_the_road(const Tags& node);

struct SizeLimit {
    /// The largest vehicle that a way or a node allows.
    routing::VehicleSize largest;
    /// The number of its limits that could not be read, and so are ignored.
    std::size_t unread = 0;
};

SizeLimit size_limit_of(const Tags& tags);

/// Returns the largest vehicle that both limits allow.
routing::VehicleSize stricter_limit(routing::VehicleSize one, routing::VehicleSize other);

/// Returns true for a turn that must be made, and false for a forbidden turn. Returns nothing if the relation
/// does not apply to emergency vehicles.
std::optional<bool> restriction_of(const Tags& relation);

}  // namespace didban::files
