#include "services/maintenance/sealing.hpp"

#include <thread>

#include "services/ingest/pipeline.hpp"
#include "store/messages/checkpoints.hpp"

namespace didban::services {
namespace {

constexpr const char* sealing_checkpoint = "sealing_is_asked";
constexpr std::chrono::seconds longest_sealing(10);

}  // namespace

void seal_in_steps(Pipeline& pipeline, const std::stop_token& stop) {
    const mqtt::Deadline deadline = mqtt::after(longest_sealing);
    // Each commit seals a few units while a round is under way.
    pipeline.commit(clock_now(), [](IngestTransaction& transaction) { transaction.store().start_sealing(); });
    while (pipeline.sealing_due(clock_now()) && !mqtt::passed(deadline) && !stop.stop_requested()) {
        pipeline.commit(clock_now(), [](IngestTransaction&) {});
    }
}

void ask_server_to_seal(store::Store& store) {
    if (!store.has_server()) {
        return;
    }
    store.write([&] { store.checkpoints().set(sealing_checkpoint, 1); });
    const mqtt::Deadline deadline = mqtt::after(longest_sealing);
    while (store.checkpoints().get(sealing_checkpoint) == 1 && !mqtt::passed(deadline) &&
           store.has_server()) {
        std::this_thread::sleep_for(Duration(10));
    }
}

void seal_if_asked(store::Store& store, Pipeline& pipeline, const std::stop_token& stop) {
    if (store.checkpoints().get(sealing_checkpoint) == 1) {
        seal_in_steps(pipeline, stop);
        pipeline.commit(clock_now(), [](IngestTransaction& transaction) {
            transaction.store().checkpoints().set(sealing_checkpoint, 0);
        });
    }
}

}  // namespace didban::services
