#pragma once

#include "services/reloading/operator_tables.hpp"
#include "services/workspace/workspace.hpp"

// On PostgreSQL the store holds the tables and mappings that all nodes use. Each data folder has a record of
// what its own files held when they were last compared with the store, which tells an edit from an old copy.
namespace didban::services {

/// Gives the workspace the tables and mappings that a node on its folder would use. It changes no file, and
/// keeps those of the folder if the store is SpatiaLite or cannot be read.
void use_shared_tables(Workspace& workspace);

/// Puts a table in the store, from which every node takes it.
void share_table(const Workspace& workspace, const std::string& name, const std::string& csv);

/// Puts the edits of `own` in the store, and writes the store's tables into the folder and into `own`.
/// Returns what all nodes use from now on. Throws InputError, and shares nothing, if that would be unusable.
OperatorTables exchange_tables(const Workspace& workspace, OperatorTables& own);

}  // namespace didban::services
