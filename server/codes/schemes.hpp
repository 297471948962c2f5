#pragma once

#include <string>
#include <variant>
#include <vector>

#include "codes/code.hpp"

// What the readers of the schemes share. For this folder only.
namespace didban {

/// A typed code with its spelling taken off.
struct Spelling {
    /// Persian, or upper-case Latin.
    std::string letters;
    /// The runs of digits, in the order that they were typed.
    std::vector<std::string> groups;
    /// Any of * and #.
    std::string marks;
    bool letters_first = true;
    /// False when the parts and the meaning may be left out, which is most of the work.
    bool is_to_be_explained = true;

    std::string digits() const;
};

/// The part and the rule that a code breaks. Not an exception, since most device identifiers are no codes.
struct Fault {
    std::string reason;
};

using CodeOrFault = std::variant<Code, Fault>;

CodeOrFault read_fire_code(const Spelling& spelling, const Standards& standards);
CodeOrFault read_lettered_ems_code(const Spelling& spelling, const Standards& standards);

/// A staff post, a staff vehicle or a command centre.
CodeOrFault read_numeric_ems_code(const std::string& digits, const Standards& standards);

CodeOrFault read_radio_code(const Spelling& spelling, const Standards& standards);
CodeOrFault read_mmsi(const std::string& digits, const Standards& standards);

/// From a row's `column`_fa and `column`_en; empty with no row.
Bilingual names_in(const TableRow* row, const std::string& column = "name");

/// Adds the parts `part`_name and `part`_name_en, which are null when the name is not known.
void add_name(Code& code, const std::string& part, const Bilingual& name);

/// Adds a phrase to the meaning. Either language stands in for the other where that is missing.
void add_meaning(Code& code, const Bilingual& phrase);

}  // namespace didban
