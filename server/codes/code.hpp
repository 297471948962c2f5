#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codes/standards.hpp"
#include "util/error.hpp"
#include "util/value.hpp"

namespace didban {

enum class CodeKind {
    fire_station,
    fire_vehicle,
    hydrant,
    ems_base,
    ems_unit,
    ems_staff,
    ems_staff_vehicle,
    ems_command_centre,
    ems_personnel,
    radio,
    mmsi,
    // These four are the kinds of partial code, which parse_code() never returns.
    province,
    municipality,
    region,
    zone
};

std::string_view name_of(CodeKind kind);

struct Bilingual {
    std::string fa;
    std::string en;
};

struct Code {
    CodeKind kind = CodeKind::fire_station;
    /// The canonical spelling.
    std::string text;
    /// The named parts of the code, none of which is called `code` or `kind`. docs/gis-officer/codes.md lists
    /// them.
    Properties parts;
    Bilingual meaning;
    std::vector<Bilingual> warnings;
};

/// Reads a code in any spelling. Throws InputError that names the wrong part and the rule that it breaks.
Code parse_code(std::string_view typed, const Standards& standards);

/// Reads a code faster than parse_code(), but may set only the kind and the text.
Code spell_code(std::string_view typed, const Standards& standards);

std::optional<Code> try_parse_code(std::string_view typed, const Standards& standards);

/// Reads text that is known to be a radio code, so that 1022 means 10-22 and not a staff vehicle. Throws
/// InputError.
Code parse_radio_code(std::string_view typed, const Standards& standards);

/// Reads text that is known to be an MMSI, whose leading zeros may have been dropped. Throws InputError.
Code parse_mmsi(std::string_view typed, const Standards& standards);

/// Returns the canonical start of a municipality's fire codes, such as کش-001. Throws InputError.
std::string parse_municipality(std::string_view typed, const Standards& standards);

}  // namespace didban
