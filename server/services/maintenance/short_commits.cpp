#include "services/maintenance/short_commits.hpp"

#include <thread>

#include "services/ingest/pipeline.hpp"

namespace didban::services {

bool commit_fleet_steps(Pipeline& pipeline, const std::stop_token& stop,
                        const std::function<bool(IngestTransaction&)>& step) {
    constexpr std::chrono::milliseconds longest_commit(4);
    constexpr std::chrono::milliseconds pause(1);
    bool has_more = true;
    for (; has_more && !stop.stop_requested(); std::this_thread::sleep_for(pause)) {
        pipeline.commit(clock_now(), [&](IngestTransaction& transaction) {
            const mqtt::Deadline deadline = mqtt::after(longest_commit);
            has_more = step(transaction);
            while (has_more && !mqtt::passed(deadline) && !pipeline.is_urgently_wanted()) {
                has_more = step(transaction);
            }
        });
    }
    return !has_more;
}

bool commit_in_steps(Pipeline& pipeline, const std::stop_token& stop,
                     const std::function<bool(store::Store&)>& step) {
    return commit_fleet_steps(pipeline, stop,
                              [&](IngestTransaction& transaction) { return step(transaction.store()); });
}

}  // namespace didban::services
