#include "services/imports/position_import.hpp"

#include "services/ingest/pipeline.hpp"

namespace didban::services {

PositionCounts import_positions(const Workspace& workspace, const std::vector<decode::Report>& reports,
                                bool dry_run, const files::Progress& progress) {
    constexpr std::size_t reports_a_step = 10'000;

    const fleet::Arrival arrival{clock_now(), fleet::Arrival::file};
    store::Store store = workspace.open_store(store::Store::Missing::create);
    IngestCounters counters;
    const fleet::Share everything;
    const auto work = [&] {
        fleet::Fleet fleet(store.fleet_repository(), store.assets(), workspace.standards,
                           workspace.settings.rules);
        dispatch::Missions missions(fleet, store.fleet_repository(), store.incidents(), workspace.standards,
                                    workspace.settings.rules, clock_now());
        IngestTransaction transaction(store, fleet, missions, workspace.standards, counters, everything);
        for (std::size_t index = 0; index < reports.size(); ++index) {
            transaction.take(reports[index], arrival);
            progress("stored", index + 1);
            if (index % reports_a_step == 0) {
                transaction.settle(arrival.received);
                store.seal_some(arrival.received);
            }
        }
        transaction.settle(arrival.received);
        store.seal_all();
    };
    if (dry_run) {
        store.dry_run(work);
    } else {
        store.write(work);
    }
    return {counters.stored, counters.suspect, counters.duplicates};
}

}  // namespace didban::services
