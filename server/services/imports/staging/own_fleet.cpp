#include "services/imports/staging/own_fleet.hpp"

namespace didban::services {

IngestCounters with_own_fleet(const Workspace& workspace, store::Store& store,
                              const std::function<void(IngestTransaction&)>& work) {
    const Time now = clock_now();
    fleet::Fleet fleet(store.fleet_repository(), store.assets(), workspace.standards,
                       workspace.settings.rules);
    dispatch::Missions missions(fleet, store.fleet_repository(), store.incidents(), workspace.standards,
                                workspace.settings.rules, now);
    IngestCounters counters;
    const fleet::Share everything;
    IngestTransaction transaction(store, fleet, missions, workspace.standards, counters, everything);
    work(transaction);
    transaction.settle(now);
    return counters;
}

}  // namespace didban::services
