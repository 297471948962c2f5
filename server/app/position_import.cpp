#include "app/position_import.hpp"

#include <algorithm>

#include "ingest/pipeline.hpp"

namespace didban {

PositionCounts import_positions(const Workspace& workspace, std::vector<Report> reports, bool dry_run) {
    constexpr std::size_t reports_a_step = 10'000;
    std::ranges::stable_sort(reports, {}, &Report::time);
    const Arrival arrival{clock_now(), Arrival::file};
    Store store = workspace.open_store(Store::Missing::create);
    Tally tally;
    const auto work = [&] {
        Fleet fleet(store.ledger(), store.assets(), workspace.standards, workspace.settings.rules);
        Intake intake(store, fleet, workspace.standards, tally);
        for (std::size_t index = 0; index < reports.size(); ++index) {
            intake.take(reports[index], arrival);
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
