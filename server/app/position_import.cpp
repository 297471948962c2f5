#include "app/position_import.hpp"

#include "ingest/pipeline.hpp"

namespace didban {

PositionCounts import_positions(const Workspace& workspace, const std::vector<Report>& reports, bool dry_run,
                                const Progress& progress) {
    constexpr std::size_t reports_a_step = 10'000;

    const Arrival arrival{clock_now(), Arrival::file};
    Store store = workspace.open_store(Store::Missing::create);
    Tally tally;
    const Share everything;
    const auto work = [&] {
        Fleet fleet(store.ledger(), store.assets(), workspace.standards, workspace.settings.rules);
        Missions missions(fleet, store.ledger(), store.incidents(), workspace.standards,
                          workspace.settings.rules, clock_now());
        Intake intake(store, fleet, missions, workspace.standards, tally, everything);
        for (std::size_t index = 0; index < reports.size(); ++index) {
            intake.take(reports[index], arrival);
            progress("stored", index + 1);
            if (index % reports_a_step == 0) {
                store.seal_some(arrival.received);
            }
        }
        fleet.save(arrival.received);
        store.seal_all();
    };
    dry_run ? store.rehearse(work) : store.write(work);
    return {tally.stored, tally.suspect, tally.duplicates};
}

}  // namespace didban
