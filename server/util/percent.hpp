#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace didban {

/// Decodes a URL's %XX escapes. Returns nothing if an escape is broken or stands for NUL.
std::optional<std::string> percent_decode(std::string_view text);

}  // namespace didban
