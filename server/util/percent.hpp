#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace didban {

/// Undoes a URL's %XX escapes. Empty if one is broken or stands for NUL.
std::optional<std::string> percent_decode(std::string_view text);

}  // namespace didban
