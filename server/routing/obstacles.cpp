#include "routing/obstacles.hpp"

namespace didban::routing {

void ClosedRoads::close(std::uint32_t segment, Span span) {
    Span& known = spans_.try_emplace(segment, span).first->second;
    known = {std::min(known.from, span.from), std::max(known.to, span.to)};
}

std::optional<Span> Obstacles::look_up(const RoadMap& map, std::uint32_t segment) const {
    if ((map.segments[segment].flags & RoadMap::Segment::limited) != 0) {
        const auto limit = std::ranges::lower_bound(map.limits, segment, {}, &RoadMap::Limit::segment);
        if (limit != map.limits.end() && !size.fits(limit->size)) {
            return Span();
        }
    }
    if (closed != nullptr) {
        if (const auto found = closed->spans().find(segment); found != closed->spans().end()) {
            return found->second;
        }
    }
    return std::nullopt;
}

}  // namespace didban::routing
