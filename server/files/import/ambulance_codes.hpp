#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "codes/partial_code.hpp"
#include "registry/asset.hpp"

namespace didban::files {

/// Hands out the codes of EMS units. A code is the base's code and one more digit, which gives the type of
/// unit. So a base has room for only a few units of each type.
class AmbulanceCodes {
public:
    /// `prefix` is a base, or a zone or a region for rows that name their bases. Returns nothing if it is
    /// none of these.
    static std::optional<AmbulanceCodes> for_prefix(std::string_view prefix, const Standards& standards);

    bool is_in_series(std::string_view code) const;
    void note_used(const std::string& code) { used_.insert(code); }

    /// Returns the first code that was never used. `type` is a type's digit or its name in either language,
    /// and empty text means an ambulance without a physician. Throws InputError.
    std::string next(const registry::Asset& unit, std::string_view type);

private:
    AmbulanceCodes(PartialCode command, std::string base, const Standards& standards)
        : command_(std::move(command)), base_(std::move(base)), standards_(&standards) {}

    const TableRow& type_named(std::string_view type) const;
    std::string stem_for(const registry::Asset& unit, bool is_special) const;

    PartialCode command_;
    /// This is empty if the prefix is a zone or a region.
    std::string base_;
    const Standards* standards_;
    std::unordered_set<std::string> used_;
};

}  // namespace didban::files
