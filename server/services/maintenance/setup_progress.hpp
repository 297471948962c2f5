#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Counts what has been loaded and set up, so that a page can say what to do next. Retired assets and revoked
/// credentials are not counted.
Properties setup_progress(const Workspace& workspace);

}  // namespace didban::services
