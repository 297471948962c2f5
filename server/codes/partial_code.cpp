#include "codes/partial_code.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "codes/schemes.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

/// Returns nothing if the text does not have the form of a partial code.
std::optional<CodeOrFault> read_partial_code(std::string_view typed, const Standards& standards) {
    const std::optional<Spelling> spelling = read_spelling(typed);
    if (!spelling || spelling->letters.empty() || !spelling->marks.empty() || spelling->groups.size() > 1) {
        return std::nullopt;
    }
    if (static_cast<unsigned char>(spelling->letters[0]) >= 0x80) {
        return read_partial_fire_code(*spelling, standards);
    }
    return read_partial_ems_code(*spelling, standards);
}

/// A name is not taken for its province, because an EMS region may have the same name.
void refuse_province_name(std::string_view typed, const Standards& standards) {
    const std::string key = search_key(typed);
    for (const auto& [letters, rows] : standards.table("provinces").rows) {
        const std::string& name = rows.front().at("name_fa");
        if (key != search_key(letters) && (key == search_key(name) || key == search_key("استان " + name))) {
            refuse("'{}' is a name; the code of that province is {}", printable(typed), letters);
        }
    }
}

PartialCode to_partial_code(const Code& code) {
    // A zone is known by the name of its centre.
    const std::string part(code.kind == CodeKind::zone ? "centre" : name_of(code.kind));
    const std::string prefixes = to_text(lookup(code.parts, "prefixes"));
    const std::vector<std::string_view> pieces = split(prefixes, ';');
    return {code.kind,
            code.text,
            {pieces.begin(), pieces.end()},
            {to_text(lookup(code.parts, part + "_name")), to_text(lookup(code.parts, part + "_name_en"))}};
}

}  // namespace

bool PartialCode::contains(std::string_view code) const {
    // The rest is checked too, so that a device named M-6-spare is not taken for a unit of zone M-6.
    constexpr std::size_t fewest_digits_left = 2;
    return std::ranges::any_of(prefixes, [&](const std::string& prefix) {
        return code.starts_with(prefix) && code.size() >= prefix.size() + fewest_digits_left &&
               code.find_first_not_of("0123456789*#", prefix.size()) == std::string_view::npos;
    });
}

bool looks_like_partial_code(std::string_view typed, const Standards& standards) {
    return read_partial_code(typed, standards).has_value();
}

PartialCode parse_partial_code(std::string_view typed, const Standards& standards) {
    refuse_province_name(typed, standards);
    const Fault wrong_form{
        "a partial code is a province, a municipality, a region or a zone, such as کش-001"};
    return to_partial_code(or_refuse(read_partial_code(typed, standards).value_or(wrong_form), typed));
}

std::optional<PartialCode> try_parse_partial_code(std::string_view typed, const Standards& standards) {
    const std::optional<CodeOrFault> read = read_partial_code(typed, standards);
    if (!read || std::holds_alternative<Fault>(*read)) {
        return std::nullopt;
    }
    return to_partial_code(std::get<Code>(*read));
}

Code parse_whole_or_partial_code(std::string_view typed, const Standards& standards) {
    if (std::optional<CodeOrFault> read = read_partial_code(typed, standards)) {
        return or_refuse(std::move(*read), typed);
    }
    refuse_province_name(typed, standards);
    return parse_code(typed, standards);
}

bool names_a_command(std::string_view code, const Standards& standards) {
    return command_of(code, CodeKind::province, standards) || command_of(code, CodeKind::region, standards);
}

std::optional<PartialCode> command_of(std::string_view code, CodeKind level, const Standards& standards) {
    const std::optional<Code> whole = try_parse_code(code, standards);
    if (!whole || is_null(lookup(whole->parts, name_of(level)))) {
        return std::nullopt;
    }
    const auto part = [&](std::string_view name) { return to_text(lookup(whole->parts, name)); };
    switch (level) {
        case CodeKind::province: return try_parse_partial_code(part("province"), standards);
        case CodeKind::municipality:
            return try_parse_partial_code(part("province") + part("municipality"), standards);
        // A doubled letter gives a region more codes, and is no other region.
        case CodeKind::region: return try_parse_partial_code(part("region").substr(0, 1), standards);
        default: return try_parse_partial_code(part("region") + part("zone"), standards);
    }
}

}  // namespace didban
