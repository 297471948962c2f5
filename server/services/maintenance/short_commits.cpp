#include "services/maintenance/short_commits.hpp"

#include <thread>

#include "services/ingest/pipeline.hpp"

namespace didban::services {

bool commit_in_steps(Pipeline& pipeline, const std::stop_token& stop,
                     const std::function<bool(store::Store&)>& step) {
    constexpr std::chrono::milliseconds longest_commit(20);
    bool has_more = true;
    for (; has_more && !stop.stop_requested(); std::this_thread::sleep_for(longest_commit)) {
        pipeline.commit(clock_now(), [&](IngestTransaction& transaction) {
            const mqtt::Deadline deadline = mqtt::after(longest_commit);
            while (has_more && !mqtt::passed(deadline)) {
                has_more = step(transaction.store());
            }
        });
    }
    return !has_more;
}

}  // namespace didban::services
