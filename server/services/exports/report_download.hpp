#pragma once

#include <functional>
#include <string>

#include "geo/feature.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Returns the bytes of a file with the rows that `write` gives. The ending of `file_name` chooses the
/// format. Throws InputError if there are too many rows to hold in the server's memory.
std::string report_file(const Workspace& workspace, const std::string& file_name, bool is_persian,
                        const std::function<void(FeatureSink&)>& write);

}  // namespace didban::services
