#pragma once

#include <mutex>

#include "access/crew_device.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

class LiveState;
class Pipeline;

/// Serves the crews' pages, and the sign-on of crews, in a running server. A device reaches only its own
/// unit, because no function for devices takes a unit from the request. It is safe to share between threads.
class CrewService {
public:
    CrewService(const Workspace& workspace, Pipeline& pipeline, LiveState& live_state,
                std::function<void()> on_commit);

    std::string state_json(const access::CrewDevice& device);

    /// Throws NotFound if the unit is on no mission.
    std::string guidance_json(const access::CrewDevice& device, const std::optional<Position>& phone);

    /// These store the items of a request that were not stored before, and return once they are synced. They
    /// throw InputError, and store nothing, if any item cannot be read. The first returns the sequence
    /// numbers of the statuses that were meant for another mission.
    std::vector<std::int64_t> take_actions(const access::CrewDevice& device, std::string_view body, Time now);
    void take_fixes(const access::CrewDevice& device, std::string_view body, Time now);

    /// Replaces a unit's crew on a dispatcher's word.
    void sign_on(const std::string& unit, const std::vector<std::string>& crew, Time now);

    /// These two name people, so they are only for dispatchers. They throw NotFound.
    std::string crew_json(const std::string& unit);
    std::string personnel_json(std::string_view incident);

private:
    void read(const std::function<void(const layers::LayerContext&)>& work);
    void check_unit(const access::CrewDevice& device, const std::string& named) const;

    const Workspace& workspace_;
    Pipeline& pipeline_;
    LiveState& live_state_;
    std::function<void()> on_commit_;
    std::mutex lock_;
    store::Store store_;
};

}  // namespace didban::services
