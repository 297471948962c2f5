#pragma once

#include "services/workspace/workspace.hpp"
#include "store/imports/staged_imports.hpp"

namespace didban::services {

struct PreparedImport {
    /// The runner fills in the layer and the id.
    store::StagedImport import;
    std::vector<store::StagedRow> rows;
};

/// The two ways to carry out one import.
struct ImportWork {
    std::string layer;
    bool dry_run = false;
    /// Stores everything, inside Store::write().
    std::function<void()> store_at_once;
    /// Works out the changes, inside Store::read(). It runs again if the layer changes before the commit.
    std::function<PreparedImport()> prepare;
};

/// Stores all of an import or none of it. If no server is running, that is one transaction. Otherwise the
/// import is prepared without the write lock, staged in short commits, and applied by the server. This
/// returns when it is applied. A dry run only prepares.
void run_import(const Workspace& workspace, store::Store& store, const ImportWork& work);

/// Applies the rest of a committed import in one transaction, unless a server is running to do it.
void finish_import_without_server(const Workspace& workspace, store::Store& store);

}  // namespace didban::services
