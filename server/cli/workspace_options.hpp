#pragma once

#include "cli/command.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::cli {

/// Returns the folder that --data names, or the default folder, with the store that --store names.
services::Workspace open_workspace(const Arguments& arguments);

/// Records in the audit log that the user of the command line has done this.
void audit_command(const services::Workspace& workspace, const std::string& action);

/// Wraps a command that changes something, so that it goes into the audit log when it succeeds.
std::function<int(const Arguments&)> audited(std::function<int(const Arguments&)> run);

}  // namespace didban::cli
