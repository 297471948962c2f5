#pragma once

#include <deque>
#include <random>

#include "routing/road_graph.hpp"
#include "simulation/vehicle.hpp"

namespace didban::simulation {

/// A made-up crew that drives the town's streets, obeys its missions, and says what it does in radio codes.
class Crew {
public:
    struct Posting {
        std::string code;
        Position base;
        /// An ambulance takes a patient there from each call.
        std::optional<Position> hospital;
    };

    /// It starts from `here`, and makes for its base.
    Crew(Posting posting, const routing::RoadGraph& roads, Position here, Time now);

    const std::string& code() const { return posting_.code; }
    bool is_ambulance() const { return posting_.hospital.has_value(); }

    /// The payload of avl/ID/mission.
    void take_mission(std::string_view payload);

    /// Moves on to that time, adding what it says on the way to `radio`.
    Motion advance(Time time, std::vector<std::string>& radio);

private:
    /// Says its code, if it has one, then drives or waits.
    struct Task {
        std::string say;
        std::optional<Position> drive_to;
        double kmh = 0;
        double wait_s = 0;
    };

    void plan_idling();
    void start(const Task& task);
    /// Returns the seconds that are left over.
    double work(double seconds);

    Posting posting_;
    const routing::RoadGraph& roads_;
    std::minstd_rand random_;
    std::deque<Task> tasks_;
    std::deque<Position> ahead_;
    double wait_s_ = 0;
    Motion motion_;
    Time now_;
    /// Where its mission sends it.
    std::optional<Position> goal_;
    bool has_set_out_ = false;
};

}  // namespace didban::simulation
