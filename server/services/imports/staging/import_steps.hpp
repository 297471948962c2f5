#pragma once

#include <stop_token>

#include "services/workspace/workspace.hpp"
#include "store/imports/staged_imports.hpp"

namespace didban::services {

class IngestTransaction;
class Pipeline;

/// Makes a staged import certain, and tells those who can see it at once. Call it inside Store::write().
void commit_import(store::Store& store, const store::StagedImport& import);

/// Applies a few rows of the committed import, or ends it. Returns false if there is nothing more to do. The
/// store keeps the progress, so any node may take the next step.
bool apply_import_step(const Workspace& workspace, IngestTransaction& transaction);

/// A server's part in imports: applies the committed one and deletes what is left of others, in short
/// commits. `store` is only read.
void apply_imports(const Workspace& workspace, store::Store& store, Pipeline& pipeline,
                   const std::stop_token& stop);

}  // namespace didban::services
