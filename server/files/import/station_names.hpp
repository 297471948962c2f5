#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "registry/asset_store.hpp"

namespace didban::files {

/// The registered stations by name, because an office's list of vehicles seldom gives a station's code.
class StationNames {
public:
    explicit StationNames(registry::AssetStore& assets);

    /// Returns the code of the station that has this name, in any spelling. The name may lack a first word
    /// such as "station". Throws InputError if it fits several stations.
    std::optional<std::string> find(std::string_view name) const;

private:
    std::map<std::string, std::set<std::string>> codes_;
};

}  // namespace didban::files
