#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace didban {

/// "did you mean 'x'?" if one of the names is near what was typed, and otherwise a list of them all.
std::string suggest(std::string_view typed, const std::vector<std::string>& names);

}  // namespace didban
