#pragma once

#include <map>

#include "dispatch/incidents/incident.hpp"
#include "layers/layer.hpp"
#include "routing/traveller.hpp"

namespace didban::services {

/// A past run, with its times and its start corrected by the unit's track if it has one.
struct RecordedRun {
    std::int64_t incident = 0;
    /// Its position is where the run began.
    routing::Traveller vehicle;
    Position destination;
    bool is_from_base = false;
    std::string station;
    /// It is known if the run is from the base.
    std::optional<Position> station_place;
    Time dispatched;
    /// It is empty if the crew did not say so in time, and no track shows it.
    std::optional<Time> set_out;
    Time arrived;
    /// The trusted fixes between leaving the start and arriving.
    std::vector<fleet::Fix> track;
};

struct RecordedRuns {
    std::vector<RecordedRun> runs;
    /// The number of runs whose time of setting out was dropped, because it is too late for the distance.
    std::size_t late_en_route = 0;
    /// The number of runs that cannot be used, by the reason.
    std::map<std::string, std::size_t> left_out;
};

/// Reads the newest runs of road vehicles to the incidents of the period. Call it inside Store::read().
RecordedRuns read_recorded_runs(const layers::LayerContext& context, Period period);

}  // namespace didban::services
