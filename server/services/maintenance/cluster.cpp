#include "services/maintenance/cluster.hpp"

#include <thread>

#include "fleet/region.hpp"
#include "store/postgres/shards.hpp"
#include "store/postgres/shards/shard_mover.hpp"

namespace didban::services {
namespace {

std::string store_url(const Workspace& workspace) {
    if (workspace.settings.store_url.empty()) {
        throw UsageError("name the PostgreSQL store with --store postgresql://...");
    }
    return workspace.settings.store_url;
}

}  // namespace

store::Transferred migrate_to_postgres(Workspace workspace, const store::TransferProgress& progress) {
    const std::string url = store_url(workspace);
    workspace.settings.store_url.clear();
    store::Store source = workspace.open_store();
    const Descriptor lock = workspace.lock();
    source.write([&] { source.seal_all(); });
    return store::transfer(workspace.store_file(), url, workspace.settings.rules.track_gap, progress);
}

void add_store_shard(const Workspace& workspace, const std::string& name, const std::string& shard_url,
                     std::string_view regions) {
    const std::string url = store_url(workspace);
    const auto parsed = fleet::parse_regions(regions, workspace.standards);
    // Opening the store creates or upgrades its tables.
    workspace.open_store(store::Store::Missing::create);
    store::add_shard(url, name, shard_url, parsed);
    store::ShardMover mover(url, name, workspace.settings.rules.track_gap);
    for (const std::int64_t last = mover.last_waiting_row(); mover.has_waiting_rows_until(last);) {
        const store::ShardState state = mover.step();
        if (!state.problem.empty()) {
            fail(
                "the shard is added, but its history still waits on the primary; a running node moves it, "
                "and so does this command if you repeat it ({})",
                state.problem);
        }
        if (!state.has_more) {
            std::this_thread::sleep_for(std::chrono::milliseconds(50));
        }
    }
    mover.add_months();
}

std::vector<Properties> store_shards(const Workspace& workspace) {
    const std::string url = store_url(workspace);
    workspace.open_store();
    return store::inspect_shards(url);
}

}  // namespace didban::services
