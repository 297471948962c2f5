#pragma once

#include "places/index/index.hpp"
#include "places/result.hpp"

namespace didban::places {

/// Describes a point. The first result is the nearest street with its nearest junction, at the point of the
/// street that is closest. The junction itself and the nearby houses and landmarks follow. It is empty if
/// nothing with a name is within a kilometre.
std::vector<Result> describe_point(const Indexes& indexes, Position point, std::size_t limit);

/// The neighbourhood and the town that the point most likely lies in, or an empty text.
std::string area_at(const Indexes& indexes, Position point);

}  // namespace didban::places
