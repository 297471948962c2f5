#include "files/import/station_names.hpp"

#include <vector>

#include "codes/persian.hpp"
#include "registry/words.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {

StationNames::StationNames(registry::AssetStore& assets) {
    assets.for_each(registry::AssetLayer::stations, [&](const registry::Asset& station) {
        if (station.retired) {
            return;
        }
        const std::string name = to_text(lookup(station.fields, "name"));
        codes_[search_key(name)].insert(station.code);
        for (std::size_t space = name.find(' '); space != std::string::npos;
             space = name.find(' ', space + 1)) {
            if (registry::is_listed_word("common_name", name.substr(0, space))) {
                codes_[search_key(name.substr(space))].insert(station.code);
            }
        }
    });
    codes_.erase("");
}

std::optional<std::string> StationNames::find(std::string_view name) const {
    const auto found = codes_.find(search_key(name));
    if (found == codes_.end()) {
        return std::nullopt;
    }
    const std::vector<std::string> codes(found->second.begin(), found->second.end());
    if (codes.size() > 1) {
        refuse("several stations are named '{}', so write the code of one: {}", printable(name),
               printable(join(codes, ", "), 200));
    }
    return codes.front();
}

}  // namespace didban::files
