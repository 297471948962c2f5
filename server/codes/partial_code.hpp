#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codes/code.hpp"

namespace didban {

/// The levels of command, which the starts of the national codes name.
inline constexpr std::array command_levels{CodeKind::province, CodeKind::municipality, CodeKind::region,
                                           CodeKind::zone};

/// The start of a national code, which stands for every code under one command: a province (کش), a
/// municipality (کش-001), an EMS region (M) or an EMS zone (M-6).
struct PartialCode {
    /// One of command_levels.
    CodeKind level = CodeKind::province;
    /// The canonical spelling.
    std::string text;
    /// Each canonical code under this command begins with one of these.
    std::vector<std::string> prefixes;
    /// The name of the province, the town, the region's seat or the zone's centre. It is empty if the tables
    /// have none.
    Bilingual name;

    /// Returns true if the canonical code is under this command.
    bool contains(std::string_view code) const;
};

/// Returns true if the text has the form of a partial code, even if no province or region has its letters.
bool looks_like_partial_code(std::string_view typed, const Standards& standards);

/// Reads a partial code in any spelling. Throws InputError that names the wrong part.
PartialCode parse_partial_code(std::string_view typed, const Standards& standards);

std::optional<PartialCode> try_parse_partial_code(std::string_view typed, const Standards& standards);

/// Reads a whole code as parse_code() does, or a partial one, whose kind is then its level.
Code parse_whole_or_partial_code(std::string_view typed, const Standards& standards);

/// Returns false for a code that is the same all over the country, such as 1031, and for text that is no
/// code.
bool names_a_command(std::string_view code, const Standards& standards);

/// Returns the command of this level that the code is under. Returns nothing if the code does not say, as
/// when a fire code is asked for its EMS zone.
std::optional<PartialCode> command_of(std::string_view code, CodeKind level, const Standards& standards);

}  // namespace didban
