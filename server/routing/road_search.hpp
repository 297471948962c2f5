#pragma once

#include "routing/arc_table.hpp"
#include "routing/road_graph.hpp"

namespace didban::routing {

/// The metres on each class of road.
using RoadLengths = std::array<double, road_classes.size()>;

struct Way {
    double seconds = 0;
    double metres = 0;
    Line line;
    RoadLengths metres_by_class{};
    /// The metres next to the origin that the vehicle cannot drive. They are counted at walking speed.
    double blocked_m = 0;
};

/// Dijkstra's search over arcs, so that turns can be forbidden. It goes only as far as its questions need.
///
/// A way never passes an obstacle, with one exception. An incident is often inside the closure that was made
/// for it, or in a dead end behind one. So if the origin cannot be left in any other way, the way crosses the
/// obstacle next to it on foot.
class RoadSearch {
public:
    enum Direction { towards_origins, from_origins };

    static constexpr double walking_kmh = 6;
    static constexpr float longest_walk_s = 600;

    RoadSearch(const RoadGraph& graph, Direction direction, const RoadSpeeds& speeds,
               Obstacles obstacles = {});

    /// Adds an origin at which `head_start_s` have already passed. Call it before seconds() and way().
    void add_origin(const Snap& origin, double head_start_s = 0);

    /// Makes the obstacles absolute, for origins that are vehicles.
    void forbid_walking() { may_walk_ = false; }

    /// Returns the time between the point and the best origin, or nothing if it is more than `most_s`.
    std::optional<double> seconds(const Snap& point, double most_s = unreached);

    /// Returns the fastest way between the point and an origin, drawn in the direction of driving.
    std::optional<Way> way(const Snap& point);

    /// Returns, in order, the segments that have a point within `most_s` of an origin.
    std::vector<std::uint32_t> segments_within(double most_s);

    /// Returns the time within which every road has been found already.
    double searched_s() const { return static_cast<double>(second_); }

    /// Returns true once the search has found every road that it can reach.
    bool is_exhausted() const { return second_ == frontier_.size(); }

private:
    static constexpr float unreached = std::numeric_limits<float>::max();
    /// All later times share one bucket, so that a wrongly drawn road across the globe takes no memory.
    static constexpr float last_second = 100'000;
    /// Room for this many arcs is taken at once, because growing a small bucket costs more than filling it.
    static constexpr std::size_t usual_bucket_size = 32;
    /// An origin from which all roads end within this time is in a dead end.
    static constexpr std::size_t dead_end_s = 90;
    /// This bit of Label::via marks an arc that an origin lies on. The other bits are an index into `seeds_`.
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

    /// A part of an arc. Its ends are shares of the arc, counted from the end on the origin's side.
    struct Stretch {
        Arc arc = 0;
        double from = 0;
        double to = 1;
    };

    std::vector<Arc> with_via_arcs(Arc real) const;
    /// Returns the share of the arc between the point and the arc's end on the origin's side.
    double near_share(const Snap& point, Arc arc) const;
    double blocked_m(Stretch stretch) const;
    double seconds_over(Stretch stretch, double blocked_metres) const;
    /// Returns the stretch that a Label::via stands for.
    Stretch stretch_of(Arc via) const;
    bool is_inside_obstacle(const Snap& point) const;

    /// Goes along a stretch that is reached after `seconds`, and labels the arcs that follow it.
    void pass(Stretch stretch, float seconds, Arc via);
    void spread(Arc arc, float seconds, Arc via);
    void settle_second();
    /// Returns false if there is nothing left to search.
    bool leave_dead_end();
    Reach reach(const Snap& point, double most_s);

    const RoadGraph& graph_;
    bool is_forward_;
    RoadSpeeds seconds_a_metre_;
    Obstacles obstacles_;
    bool may_walk_ = true;
    ArcTable<Label> labels_;
    std::vector<Seed> seeds_;
    std::unordered_multimap<Arc, Arc> seeds_on_;
    /// The frontier, by whole seconds. That costs far less than a heap, and an arc whose label gets better
    /// within its second is simply spread again.
    std::vector<std::vector<std::pair<float, Arc>>> frontier_;
    /// Labels with fewer seconds than this are final.
    std::size_t second_ = 0;
    /// The obstacles near the origin at which the search stopped, with the time at their far end.
    std::vector<Reach> stopped_at_;
};

}  // namespace didban::routing
