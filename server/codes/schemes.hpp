#pragma once

#include <string>
#include <variant>
#include <vector>

#include "codes/code.hpp"

// The parsers of the different code schemes share these declarations. Include this file only in this folder.
namespace didban {

/// A typed code, split into letters, digits and marks, with its separators removed.
struct Spelling {
    /// The letters, in Persian or in upper-case Latin.
    std::string letters;
    /// The runs of digits, in the order that they were typed.
    std::vector<std::string> groups;
    /// The characters * and #, if the code has any.
    std::string marks;
    bool letters_first = true;
    /// If this is false, the parser may skip the parts and the meaning, which take most of its time.
    bool is_to_be_explained = true;

    std::string digits() const;
};

/// Says which part of a code breaks which rule. It is returned and not thrown, because most device
/// identifiers are not codes and exceptions are slow.
struct Fault {
    std::string reason;
};

using CodeOrFault = std::variant<Code, Fault>;

/// Splits a typed code into its letters, digits and marks. Returns nothing if the text cannot be a code.
std::optional<Spelling> read_spelling(std::string_view typed);

/// Returns the code, or throws InputError that gives the fault.
Code or_refuse(CodeOrFault read, std::string_view typed);

/// These two take a spelling with no marks and at most one group. They return nothing if it does not have the
/// form of a partial code. The part `prefixes` lists the starts of the codes under it, separated by `;`.
std::optional<CodeOrFault> read_partial_fire_code(const Spelling& spelling, const Standards& standards);
std::optional<CodeOrFault> read_partial_ems_code(const Spelling& spelling, const Standards& standards);

CodeOrFault read_fire_code(const Spelling& spelling, const Standards& standards);
CodeOrFault read_lettered_ems_code(const Spelling& spelling, const Standards& standards);

/// Reads the code of a staff post, a staff vehicle or a command centre.
CodeOrFault read_numeric_ems_code(const std::string& digits, const Standards& standards);

CodeOrFault read_radio_code(const Spelling& spelling, const Standards& standards);
CodeOrFault read_mmsi(const std::string& digits, const Standards& standards);

/// Returns the row's cells `column`_fa and `column`_en. Both are empty if `row` is null.
Bilingual names_in(const TableRow* row, const std::string& column = "name");

/// Adds the parts `part`_name and `part`_name_en, which are null when the name is not known.
void add_name(Code& code, const std::string& part, const Bilingual& name);

/// Adds a phrase to the meaning. If the phrase is missing in one language, the other language is used.
void add_meaning(Code& code, const Bilingual& phrase);

}  // namespace didban
