#include "services/imports/staging/import_runner.hpp"

#include <thread>

#include "services/imports/staging/import_steps.hpp"
#include "services/imports/staging/own_fleet.hpp"
#include "services/imports/staging/terminal_signals.hpp"
#include "store/history/history_reader.hpp"
#include "store/imports/complete_reading.hpp"
#include "store/repositories/personnel.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;
using StepClock = std::chrono::steady_clock;

/// After this many tries that an edit has spoilt, the import keeps edits of its layer out.
constexpr int tries_without_reservation = 2;
constexpr int most_import_tries = 5;
constexpr auto longest_staging_step = 2ms;
constexpr std::size_t most_bytes_a_staging_step = std::size_t{256} << 10;

/// Returns numbers that change whenever something changes that a prepared import of the layer relies on.
std::pair<std::int64_t, std::int64_t> state_of_layer(store::Store& store, const std::string& layer) {
    if (layer == "positions") {
        // Each fix is judged when it is applied.
        return {};
    }
    const std::int64_t imports = store.staged_imports().imports_into(layer);
    if (layer == "incidents") {
        // Dispatchers change nothing that an import reads or writes.
        return {imports, 0};
    }
    return {imports, layer == "personnel" ? store.personnel().checksum() : store.history().versions()[layer]};
}

/// Waits until no import is half applied, or until `import` is not, if it is given.
void wait_until_applied(const Workspace& workspace, store::Store& store, std::optional<std::int64_t> import) {
    std::int64_t last_row = 0;
    StepClock::time_point last_progress = StepClock::now();
    while (const std::optional<store::StagedImport> committed = store.staged_imports().committed()) {
        if (import && import != committed->id) {
            return;
        }
        if (std::exchange(last_row, committed->next_row) != committed->next_row) {
            last_progress = StepClock::now();
        } else if (StepClock::now() - last_progress > 1min) {
            fail("the server has not gone on with an import of {} for a minute; its log says why",
                 committed->layer);
        }
        std::this_thread::sleep_for(20ms);
        finish_import_without_server(workspace, store);
    }
}

class StagedRun {
public:
    StagedRun(const Workspace& workspace, store::Store& store, const ImportWork& work)
        : workspace_(workspace), store_(store), imports_(store.staged_imports()), work_(work) {}

    /// Returns false if the layer has changed meanwhile, and nothing was stored.
    bool attempt(bool reserves_layer) {
        wait_until_applied(workspace_, store_, std::nullopt);
        try {
            if (reserves_layer) {
                store_.write([&] { id_ = imports_.begin(work_.layer, true, clock_now()); });
            }
            const PreparedImport prepared = prepare();
            const bool has_changes = !work_.dry_run && !prepared.rows.empty();
            if (has_changes) {
                stage(prepared.rows);
            }
            if (!has_changes || !commit(prepared.import)) {
                give_up();
                return !has_changes;
            }
        } catch (...) {
            give_up();
            throw;
        }
        wait_for_end();
        return true;
    }

private:
    PreparedImport prepare() {
        PreparedImport prepared;
        const auto is_any = [](const store::StagedImport&) { return true; };
        store::read_between_imports(store_, is_any, [&] {
            state_ = state_of_layer(store_, work_.layer);
            prepared = work_.prepare();
        });
        return prepared;
    }

    void stage(std::span<const store::StagedRow> rows) {
        if (id_ == 0) {
            store_.write([&] { id_ = imports_.begin(work_.layer, false, clock_now()); });
        }
        std::size_t rows_a_step = 16;
        for (std::size_t done = 0; done < rows.size(); std::this_thread::sleep_for(1ms)) {
            std::size_t count = 0;
            for (std::size_t bytes = 0;
                 count < rows_a_step && done + count < rows.size() && bytes < most_bytes_a_staging_step;
                 ++count) {
                bytes += rows[done + count].packed.size();
            }
            store_.write([&] {
                imports_.touch(id_, clock_now());
                const StepClock::time_point start = StepClock::now();
                imports_.add(id_, done, rows.subspan(done, count));
                const bool was_short = StepClock::now() - start < longest_staging_step;
                rows_a_step = was_short ? count + count / 4 + 1 : count - count / 4;
            });
            done += count;
        }
    }

    bool commit(store::StagedImport import) {
        import.layer = work_.layer;
        import.id = id_;
        bool is_unchanged = true;
        for (bool is_committed = false; is_unchanged && !is_committed;) {
            wait_until_applied(workspace_, store_, std::nullopt);
            store_.write([&] {
                TerminalSignals::enter(TerminalSignals::Stage::committing);
                imports_.touch(id_, clock_now());
                is_unchanged = state_of_layer(store_, work_.layer) == state_;
                is_committed = is_unchanged && !imports_.committed();
                if (is_committed) {
                    commit_import(store_, import);
                }
            });
            TerminalSignals::enter(is_committed ? TerminalSignals::Stage::accepted
                                                : TerminalSignals::Stage::preparing);
        }
        return is_unchanged;
    }

    void wait_for_end() {
        try {
            wait_until_applied(workspace_, store_, id_);
        } catch (const SystemError& error) {
            fail("the whole import is accepted, and Didban will finish storing it by itself, but now: {}",
                 error.what());
        }
    }

    void give_up() {
        if (id_ == 0) {
            return;
        }
        try {
            store_.write([&] {
                // A commit that seemed to fail may have succeeded, and must then stand.
                if (const auto committed = imports_.committed(); !committed || committed->id != id_) {
                    imports_.end(id_);
                }
            });
        } catch (const SystemError&) {  // NOLINT(bugprone-empty-catch): the server removes it later
        }
    }

    const Workspace& workspace_;
    store::Store& store_;
    store::StagedImports& imports_;
    const ImportWork& work_;
    std::int64_t id_ = 0;
    std::pair<std::int64_t, std::int64_t> state_;
};

}  // namespace

void run_import(const Workspace& workspace, store::Store& store, const ImportWork& work) {
    if (!work.dry_run && !store.has_server()) {
        wait_until_applied(workspace, store, std::nullopt);
        store.write([&] {
            work.store_at_once();
            store.staged_imports().count_import(work.layer);
        });
        return;
    }
    const TerminalSignals signals;
    for (int tries = 0; tries < most_import_tries; ++tries) {
        // A dispatcher must always be able to mark a hospital as full.
        const bool reserves_layer = tries >= tries_without_reservation && work.layer != "hospitals";
        if (StagedRun(workspace, store, work).attempt(reserves_layer)) {
            return;
        }
    }
    throw Conflict("the stored data kept changing during the import, so nothing was imported; try again");
}

void finish_import_without_server(const Workspace& workspace, store::Store& store) {
    if (!store.staged_imports().committed() || store.has_server()) {
        return;
    }
    store.write([&] {
        with_own_fleet(workspace, store, [&](IngestTransaction& transaction) {
            while (apply_import_step(workspace, transaction)) {
            }
        });
        while (store.staged_imports().remove_some_leftovers(clock_now())) {
        }
        store.seal_all();
    });
}

}  // namespace didban::services
