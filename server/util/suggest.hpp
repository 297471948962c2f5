#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace didban {

/// Returns "did you mean 'x'?" if one of the names is close to what was typed, and otherwise a list of all
/// the names.
std::string suggest(std::string_view typed, const std::vector<std::string>& names);

}  // namespace didban
