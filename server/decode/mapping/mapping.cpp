#include "decode/mapping/mapping.hpp"

#include <algorithm>
#include <array>

#include "util/embedded.hpp"

namespace didban::decode {
namespace {

/// In the order of Format.
constexpr std::array<std::string_view, 9> names{"position",  "status",  "nmea", "ais", "owntracks",
                                                "teltonika", "traccar", "gpsd", "json"};
constexpr std::string_view shipped_folder = "data/mappings/";

}  // namespace

std::optional<Format> format_named(std::string_view name) {
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? std::nullopt : std::optional(static_cast<Format>(found - names.begin()));
}

std::vector<std::string> format_names() {
    return {names.begin(), names.end()};
}

std::vector<std::string> shipped_mapping_names() {
    std::vector<std::string> shipped;
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path.starts_with(shipped_folder) && file.path.ends_with(".toml")) {
            shipped.emplace_back(file.path.substr(0, file.path.rfind('.')).substr(shipped_folder.size()));
        }
    }
    return shipped;
}

std::optional<Mapping> shipped_mapping(std::string_view name) {
    if (std::ranges::count(shipped_mapping_names(), name) == 0) {
        return std::nullopt;
    }
    const std::string path = std::string(shipped_folder).append(name).append(".toml");
    return parse_mappings(embedded_file(path), path).at(0);
}

}  // namespace didban::decode
