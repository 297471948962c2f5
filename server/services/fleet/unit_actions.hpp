#pragma once

#include "services/ingest/pipeline.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

// What a dispatcher does to a unit or an alert. Each call returns once its commit is synced.

/// Returns the unit's code in its canonical spelling. Throws NotFound.
std::string place_unit(Pipeline& pipeline, const std::string& code, Position position, Time now);

/// Places the unit without a running server, through a pipeline of its own.
std::string place_unit(const Workspace& workspace, const std::string& code, Position position, Time now);

/// Returns the event as it is now stored, or nothing if there is none with that id.
std::optional<fleet::Event> acknowledge_event(Pipeline& pipeline, std::int64_t id, Time now);

struct Dismissal {
    fleet::Event alert;
    /// The codes of the units whose fixes are now believed.
    std::vector<std::string> units;
};

/// Declares an interference alert false, for all its units at once, and acknowledges it. Throws NotFound, or
/// Conflict for another kind of event.
Dismissal dismiss_alert(Pipeline& pipeline, std::int64_t id, Time now);

}  // namespace didban::services
