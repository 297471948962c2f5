#pragma once

#include <set>
#include <string>
#include <string_view>

#include "codes/standards.hpp"

namespace didban::fleet {

/// The province's letters of a fire code, or the region's of an EMS code. Empty for most else; a device's
/// name may look like one.
std::string_view region_of(std::string_view key);

/// Regions in any spelling, separated by commas. Throws InputError for one that the standards do not have.
std::set<std::string, std::less<>> parse_regions(std::string_view text, const Standards& standards);

/// The part of a broker's traffic that one node takes.
struct Share {
    /// Names it in the store, and its session on the broker. Empty for a store that has only one server.
    std::string name;
    std::set<std::string, std::less<>> regions;
    /// It takes everything but those regions.
    bool is_rest = true;

    bool is_whole() const { return is_rest && regions.empty(); }
    bool takes(std::string_view region) const { return regions.contains(region) != is_rest; }
    bool covers(std::string_view key) const { return takes(region_of(key)); }
    bool operator==(const Share&) const = default;
};

}  // namespace didban::fleet
