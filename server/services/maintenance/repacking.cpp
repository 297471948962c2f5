#include "services/maintenance/repacking.hpp"

#include <spdlog/spdlog.h>

#include "services/maintenance/short_commits.hpp"
#include "store/messages/checkpoints.hpp"

namespace didban::services {
namespace {

/// The migration sets this to the last unit that may have old segments. Repacking counts it down to 0.
constexpr const char* next_unit_checkpoint = "unit_to_repack";

}  // namespace

void repack_history(store::Store& store, Pipeline& pipeline, const std::stop_token& stop) {
    std::int64_t unit = store.checkpoints().get(next_unit_checkpoint).value_or(0);
    if (unit == 0) {
        return;
    }
    spdlog::info("packing the older history into less space, in the background");
    Time from = earliest_time;
    const auto repack_some = [&](store::Store& writer) {
        const std::optional<Time> next = writer.repack_some(static_cast<fleet::UnitId>(unit), from);
        from = next.value_or(earliest_time);
        if (!next) {
            writer.checkpoints().set(next_unit_checkpoint, --unit);
        }
        return unit > 0;
    };
    if (commit_in_steps(pipeline, stop, repack_some) &&
        commit_in_steps(pipeline, stop, &store::Store::release_some_free_space)) {
        spdlog::info("the older history is packed");
    }
}

}  // namespace didban::services
