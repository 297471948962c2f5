#pragma once

#include "routing/road_graph.hpp"

namespace didban::routing {

struct Way {
    double seconds = 0;
    double metres = 0;
    Line line;
};

/// Dijkstra's search over arcs, so that turns can be forbidden. It goes only as far as its questions need.
class RoadSearch {
public:
    enum Direction { towards_origins, from_origins };

    RoadSearch(const RoadGraph& graph, Direction direction);

    /// Adds an origin at which `head_start_s` have already passed. Call it before seconds() and way().
    void add_origin(const Snap& origin, double head_start_s = 0);

    /// Returns the time between the point and the best origin, or nothing if it is more than `most_s`.
    std::optional<double> seconds(const Snap& point, double most_s = unreached);

    /// Returns the fastest way between the point and an origin, drawn in the direction of driving.
    std::optional<Way> way(const Snap& point);

private:
    static constexpr float unreached = std::numeric_limits<float>::max();
    /// All later times share one bucket, so that a wrongly drawn road across the globe takes no memory.
    static constexpr float last_second = 100'000;
    /// This bit of Label::via marks an arc that an origin lies on; the other bits are an index into `seeds_`.
    static constexpr Arc seed_bit = Arc{1} << 31;

    /// An arc's label holds the time between an origin and the nearer end of the arc, and the next arc on the
    /// way to that origin.
    struct Label {
        float seconds = unreached;
        Arc via = 0;
    };

    struct Seed {
        Snap origin;
        Arc arc;
        double head_start_s;
    };

    struct Reach {
        double seconds = unreached;
        Arc arc = 0;
        Arc via = 0;
    };

    std::vector<Arc> with_via_arcs(Arc real) const;
    /// Returns the share of the arc between the point and the arc's end on the origin's side.
    double near_share(const Snap& point, Arc arc) const;
    void spread(Arc arc, float seconds, Arc via);
    void settle_second();
    Reach reach(const Snap& point, double most_s);

    const RoadGraph& graph_;
    bool is_forward_;
    std::vector<Label> labels_;
    std::vector<Seed> seeds_;
    std::unordered_multimap<Arc, Arc> seeds_on_;
    /// The frontier, by whole seconds. That costs far less than a heap, and an arc whose label gets better
    /// within its second is simply spread again.
    std::vector<std::vector<std::pair<float, Arc>>> frontier_;
    /// Labels with fewer seconds than this are final.
    std::size_t second_ = 0;
};

}  // namespace didban::routing
