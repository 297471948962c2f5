#include "services/imports/position_import.hpp"

#include "services/imports/staging/import_runner.hpp"
#include "services/imports/staging/own_fleet.hpp"
#include "services/imports/staging/position_trial.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "store/imports/row_packing.hpp"

namespace didban::services {
namespace {

/// Call it inside Store::write().
IngestCounters take_positions(const Workspace& workspace, store::Store& store,
                              const std::vector<decode::Report>& reports, const files::Progress& progress) {
    constexpr std::size_t reports_a_step = 10'000;
    const fleet::Arrival arrival{clock_now(), fleet::Arrival::file};
    return with_own_fleet(workspace, store, [&](IngestTransaction& transaction) {
        for (std::size_t index = 0; index < reports.size(); ++index) {
            transaction.take(reports[index], arrival);
            progress("prepared", index + 1);
            if (index % reports_a_step == 0) {
                transaction.settle(arrival.received);
                store.seal_some(arrival.received);
            }
        }
    });
}

/// Each row holds a few reports of one tracker, so that applying it reads and writes little of the history.
std::vector<store::StagedRow> rows_of_positions(const std::vector<decode::Report>& reports) {
    constexpr std::size_t reports_a_row = 128;
    std::vector<store::StagedRow> rows;
    std::map<std::string_view, std::vector<decode::Report>> waiting;
    const auto add_row = [&](std::vector<decode::Report>& some) {
        rows.push_back({.packed = store::pack_row(std::exchange(some, {}))});
    };
    for (const decode::Report& report : reports) {
        std::vector<decode::Report>& of_tracker = waiting[report.id];
        if (of_tracker.size() == reports_a_row) {
            add_row(of_tracker);
        }
        of_tracker.push_back(report);
    }
    for (auto& [id, rest] : waiting) {
        add_row(rest);
    }
    return rows;
}

}  // namespace

PositionCounts import_positions(const Workspace& workspace, const std::vector<decode::Report>& reports,
                                bool dry_run, const files::Progress& progress) {
    store::Store store = workspace.open_store(store::Store::Missing::create);
    if (reports.empty()) {
        return {};
    }
    IngestCounters counters;
    const auto store_at_once = [&] {
        counters = take_positions(workspace, store, reports, progress);
        store.seal_all();
    };
    // A trial on a private copy gives the counts, and meets any refusal before something is stored.
    const auto prepare = [&] {
        const ScratchFolder folder(workspace);
        store::Store copy((folder.path() / "trial.sqlite").string(), store::Store::Missing::create,
                          workspace.settings.rules.track_gap);
        copy_for_trial(workspace, store, copy, reports);
        copy.dry_run([&] { counters = take_positions(workspace, copy, reports, progress); });
        const Period period{reports.front().time.value_or(earliest_time),
                            reports.back().time.value_or(latest_time)};
        PreparedImport prepared{{.stamp = {clock_now(), "import of positions"}, .period = period}};
        if (!dry_run) {
            prepared.rows = rows_of_positions(reports);
        }
        return prepared;
    };
    run_import(workspace, store, {"positions", dry_run, store_at_once, prepare});
    return {counters.stored, counters.suspect, counters.duplicates};
}

}  // namespace didban::services
