#pragma once

#include "files/labels/label.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Each of `wanted` is a code in any spelling, or else the name of a layer or a partial code for all of its
/// assets.
std::vector<files::Label> collect_labels(const Workspace& workspace, const std::vector<std::string>& wanted,
                                         files::CodeForm form = files::CodeForm::canonical);

}  // namespace didban::services
