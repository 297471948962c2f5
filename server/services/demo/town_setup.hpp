#pragma once

#include "services/imports/file_import.hpp"

namespace didban::services {

/// Fills the data folder with the made-up town. Refuses a folder that holds a real store.
void build_town(const Workspace& workspace, const FindingsListener& report);

}  // namespace didban::services
