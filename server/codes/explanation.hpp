#pragma once

#include <string>

#include "codes/code.hpp"

namespace didban {

/// Returns a JSON object with the code, its kind, its parts, and its meaning and warnings in both languages.
std::string explain_as_json(const Code& code);

}  // namespace didban
