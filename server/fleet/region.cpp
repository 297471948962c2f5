#include "fleet/region.hpp"

#include "codes/code.hpp"
#include "util/text.hpp"

namespace didban::fleet {

std::string_view region_of(std::string_view key) {
    constexpr std::size_t two_persian_letters = 4;
    const std::size_t dash = key.find('-');
    return dash <= two_persian_letters ? key.substr(0, std::min(dash, key.find_first_of("0123456789")))
                                       : key.substr(0, 0);
}

std::set<std::string, std::less<>> parse_regions(std::string_view text, const Standards& standards) {
    std::set<std::string, std::less<>> regions;
    // A Persian keyboard has another comma.
    std::string list(text);
    for (std::size_t comma = 0; (comma = list.find("،", comma)) != std::string::npos;) {
        list.replace(comma, std::string_view("،").size(), ",");
    }
    for (const std::string_view typed : split(list, ',')) {
        std::optional<Code> code = try_parse_code(fmt::format("{}-001001", typed), standards);
        code = code ? code : try_parse_code(fmt::format("{}-201", typed), standards);
        if (!code || region_of(code->text).empty()) {
            refuse("'{}' is neither a province's letters, such as کش, nor an EMS region's, such as M",
                   printable(typed));
        }
        regions.emplace(region_of(code->text));
    }
    return regions;
}

}  // namespace didban::fleet
