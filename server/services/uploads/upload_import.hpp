#pragma once

#include <filesystem>

#include "services/uploads/upload_options.hpp"
#include "services/uploads/upload_report.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Imports the file `options.name` of the working folder. A dry run of assets works on a copy of the registry
/// in `spare_folder`, so it holds up no other writer. Throws Conflict, and stores nothing, if the outcome is
/// not the expected one.
UploadReport import_uploaded_file(const Workspace& workspace, const UploadOptions& options,
                                  const std::filesystem::path& spare_folder);

/// Returns a table with only the headings of the file, or else with only the names of its sheets. It is empty
/// if neither can be read.
files::Table read_headings(const UploadOptions& options);

}  // namespace didban::services
