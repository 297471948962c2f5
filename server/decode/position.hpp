#pragma once

#include <string_view>

#include "decode/json.hpp"
#include "decode/report.hpp"

namespace didban {

/// Didban's own format: one position object, or an array of them.
void decode_positions(std::string_view id, Json message, Decoded& out);

}  // namespace didban
