#pragma once

#include "files/labels/label.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Each of `wanted` is a code in any spelling, or the name of a layer for all of its assets.
std::vector<files::Label> collect_labels(const Workspace& workspace, const std::vector<std::string>& wanted);

}  // namespace didban::services
