#pragma once

#include <mutex>

#include "app/workspace.hpp"
#include "dispatch/dispatcher.hpp"
#include "layers/advice.hpp"

namespace didban {

class Board;
class Pipeline;

/// Recommendations and incidents in a running server. Safe to share between threads.
class DispatchDesk {
public:
    /// Loads the roads, so that the first call does not wait for them.
    DispatchDesk(const Workspace& workspace, Pipeline& pipeline, Board& board,
                 std::function<void()> on_commit);

    /// For an open incident, its units count towards the need.
    Advice advise(const Call& call, std::int64_t incident = 0);

    /// What is recommended and not yet sent.
    std::vector<Choice> recommended(const Call& call, std::int64_t incident = 0);

    std::shared_ptr<const RoadGraph> roads();

    /// Runs `work` in one synced commit. It throws InputError only before it has changed anything.
    void act(const std::string& actor, const std::function<void(Dispatcher&, IncidentStore&)>& work);

private:
    const Workspace& workspace_;
    Pipeline& pipeline_;
    Board& board_;
    std::function<void()> on_commit_;
    std::mutex lock_;
    Store store_;
};

}  // namespace didban
