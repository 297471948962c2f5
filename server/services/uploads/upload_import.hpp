#pragma once

#include <filesystem>

#include "services/uploads/upload_options.hpp"
#include "services/uploads/upload_report.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Imports the file `options.name` of the working folder. Throws Conflict, and stores nothing, if the outcome
/// is not the expected one.
UploadReport import_uploaded_file(const Workspace& workspace, const UploadOptions& options);

/// Returns a table with only the headings of the file, or else with only the names of its sheets. It is empty
/// if neither can be read.
files::Table read_headings(const UploadOptions& options);

}  // namespace didban::services
