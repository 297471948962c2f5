#include "services/imports/staging/import_steps.hpp"

#include <spdlog/spdlog.h>

#include "services/fleet/track_review.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/maintenance/sealing.hpp"
#include "services/maintenance/short_commits.hpp"
#include "store/history/history_reader.hpp"
#include "store/imports/asset_overlay.hpp"
#include "store/imports/large_values.hpp"
#include "store/imports/row_packing.hpp"
#include "store/repositories/imported_incidents.hpp"
#include "store/repositories/personnel.hpp"

namespace didban::services {
namespace {

using RowKind = store::StagedRow::Kind;

class ImportStep {
public:
    ImportStep(const Workspace& workspace, IngestTransaction& transaction, const store::StagedImport& import)
        : workspace_(workspace),
          transaction_(transaction),
          store_(transaction.store()),
          import_(import),
          asset_layer_(registry::find_asset_layer(import.layer)) {}

    /// Returns false if it has ended the import.
    bool run() {
        const bool has_large_rows = import_.layer == "roads" || import_.layer == "positions";
        const std::vector<store::StagedRow> rows =
            store_.staged_imports().next_rows(import_, has_large_rows ? 1 : 16);
        if (rows.empty()) {
            end();
            return false;
        }
        std::int64_t last_row = 0;
        for (const store::StagedRow& row : rows) {
            apply(row);
            last_row = row.id;
            // A row of any other kind is as much work as many records.
            if (row.kind != RowKind::record) {
                break;
            }
        }
        store_.staged_imports().set_next_row(import_, last_row + 1);
        return true;
    }

private:
    void apply(const store::StagedRow& row) {
        if (asset_layer_) {
            apply_to_registry(row);
        } else if (import_.layer == "positions") {
            apply_positions(row);
        } else if (import_.layer == "incidents") {
            store_.imported_incidents().save(store::unpack_row<store::ImportedIncident>(row.packed),
                                             import_.stamp.actor);
        } else if (import_.layer == "personnel") {
            store_.personnel().apply(import_.stamp, row);
        } else if (import_.layer == "places") {
            store_.places().apply(import_.subject, row);
        } else {
            store_.large_values().apply(row);
        }
    }

    void apply_to_registry(const store::StagedRow& row) {
        store::AssetOverlay& assets = store_.asset_overlay();
        if (row.kind == RowKind::record) {
            assets.apply_record(import_, row);
            if (asset_layer_ == registry::AssetLayer::units) {
                add_to_fleet(row.code);
            }
        } else if (row.kind == RowKind::neighbours) {
            assets.apply_neighbours(import_, row);
        } else if (row.kind == RowKind::review) {
            review_track(workspace_, store_, row.code);
        } else if (store_.history().unit_id(row.code)) {
            bind_heard_device(row);
            store_.staged_imports().remove(row);
        } else {
            unless_refused([&] { assets.apply_binding_of_unheard_device(import_, row); });
        }
    }

    /// The fleet is read again only at the end. If the unit reports before that, it must not be added twice.
    void add_to_fleet(const std::string& code) {
        if (transaction_.fleet().find(code, import_.stamp.time) != nullptr) {
            return;
        }
        if (const std::optional<fleet::UnitId> id = store_.history().unit_id(code)) {
            transaction_.fleet().update({*id, code, true});
        }
    }

    void bind_heard_device(const store::StagedRow& row) {
        unless_refused([&] {
            change_registry(workspace_, store_, registry::AssetLayer::units, [&] {
                store_.assets().bind({row.code}, row.packed, std::nullopt, std::nullopt, import_.stamp);
            });
        });
    }

    void apply_positions(const store::StagedRow& row) {
        const fleet::Arrival arrival{import_.stamp.time, fleet::Arrival::file};
        // The server's own counters are for what comes from trackers.
        IngestCounters counters;
        const fleet::Share everything;
        IngestTransaction uncounted(store_, transaction_.fleet(), transaction_.missions(),
                                    workspace_.standards, counters, everything);
        for (const decode::Report& report : store::unpack_row<std::vector<decode::Report>>(row.packed)) {
            unless_refused([&] { uncounted.take(report, arrival); });
        }
        uncounted.settle(clock_now());
    }

    /// Every row was checked before the commit, so only a later change can refuse one, such as retiring a
    /// unit.
    void unless_refused(const std::function<void()>& work) const {
        try {
            work();
        } catch (const InputError& error) {
            spdlog::warn("{}: a row no longer fits, and is left out: {}", import_.stamp.actor, error.what());
        }
    }

    void end() {
        if (asset_layer_ == registry::AssetLayer::units) {
            // These were first heard after their binding was stored, and before the fleet knew of it.
            for (const store::StagedRow& row : store_.staged_imports().bindings_of_heard_devices(import_)) {
                store_.asset_overlay().forget_binding(row.code, row.packed);
                bind_heard_device(row);
            }
        }
        if (asset_layer_) {
            store_.asset_overlay().note_end(*asset_layer_);
        } else if (import_.layer == "incidents") {
            store_.note_change("incidents");
        }
        store_.staged_imports().end(import_.id);
    }

    const Workspace& workspace_;
    IngestTransaction& transaction_;
    store::Store& store_;
    const store::StagedImport& import_;
    std::optional<registry::AssetLayer> asset_layer_;
};

}  // namespace

void commit_import(store::Store& store, const store::StagedImport& import) {
    store.staged_imports().commit(import);
    if (const std::optional<registry::AssetLayer> layer = registry::find_asset_layer(import.layer)) {
        store.asset_overlay().note_commit(*layer);
    } else if (import.layer == "places" || import.layer == "roads") {
        store.note_change(import.layer);
    }
}

bool apply_import_step(const Workspace& workspace, IngestTransaction& transaction) {
    const std::optional<store::StagedImport> import = transaction.store().staged_imports().committed();
    return import && ImportStep(workspace, transaction, *import).run();
}

void apply_imports(const Workspace& workspace, store::Store& store, Pipeline& pipeline,
                   const std::stop_token& stop) {
    store::StagedImports& imports = store.staged_imports();
    if (const std::optional<store::StagedImport> import = imports.committed()) {
        if (import->layer == "units" && !imports.bindings_of_heard_devices(*import).empty()) {
            seal_in_steps(pipeline, stop);
        }
        commit_fleet_steps(pipeline, stop, [&](IngestTransaction& transaction) {
            return apply_import_step(workspace, transaction);
        });
    }
    if (imports.has_leftovers(clock_now())) {
        commit_in_steps(pipeline, stop, [](store::Store& writer) {
            return writer.staged_imports().remove_some_leftovers(clock_now());
        });
    }
}

}  // namespace didban::services
