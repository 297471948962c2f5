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
        /// If this is set, the unit is an ambulance and takes a patient there from each call.
        std::optional<Position> hospital;
    };

    /// The crew starts at `here` and drives to its base.
    Crew(Posting posting, const routing::RoadGraph& roads, Position here, Time now);

    const std::string& code() const { return posting_.code; }
    bool is_ambulance() const { return posting_.hospital.has_value(); }

    /// Receives a payload of avl/ID/mission.
    void take_mission(std::string_view payload);

    /// Simulates the crew up to `time` and returns its motion. The radio codes that it says on the way are
    /// added to `radio`.
    Motion advance(Time time, std::vector<std::string>& radio);

private:
    /// One step of the crew's work: it says a radio code, if the task has one, and then drives or waits.
    struct Task {
        std::string say;
        std::optional<Position> drive_to;
        double kmh = 0;
        double wait_s = 0;
    };

    void plan_idling();
    void start(const Task& task);
    /// Works on the current task for up to `seconds`, and returns the seconds that are left over.
    double work(double seconds);

    Posting posting_;
    const routing::RoadGraph& roads_;
    std::minstd_rand random_;
    std::deque<Task> tasks_;
    std::deque<Position> ahead_;
    double wait_s_ = 0;
    Motion motion_;
    Time now_;
    /// The place of the incident that the crew is sent to.
    std::optional<Position> goal_;
    bool has_set_out_ = false;
};

}  // namespace didban::simulation
