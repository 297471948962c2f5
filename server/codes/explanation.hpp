#pragma once

#include <string>

#include "codes/code.hpp"

namespace didban {

/// One object: code, kind, the parts, and the meaning and warnings in both languages.
std::string explain_as_json(const Code& code);

}  // namespace didban
