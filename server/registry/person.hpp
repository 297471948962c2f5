#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "codes/code.hpp"

// The register of personnel is no AssetLayer, so that no code for maps and layers can show it to a viewer.
namespace didban::registry {

struct Person {
    /// A rank letter and five digits. The digits stay with the person for good, and the letter follows their
    /// rank.
    std::string code;
    std::string name;
    /// A key of the group `named_rank` in data/terms.csv, or empty if it is not known.
    std::string named_rank;
    std::string phone;
    bool retired = false;

    Properties properties() const;
    bool operator==(const Person&) const = default;
};

/// A personnel code as somebody typed it. The five digits alone are enough to name a registered person.
struct TypedPersonnelCode {
    /// B, I or P, or empty if none was typed.
    std::string letter;
    std::string number;
};

/// Reads a code in any spelling. Throws InputError.
TypedPersonnelCode read_personnel_code(std::string_view typed, const Standards& standards);

/// Returns the five digits of a canonical personnel code.
inline std::string personnel_number(std::string_view code) {
    return std::string(code.substr(code.empty() ? 0 : 1));
}

/// A change to a person, as it was typed. What it does not mention stays as it is, and blank text removes it.
struct PersonEdit {
    std::optional<std::string> code;
    std::optional<std::string> name;
    /// One of the nine named ranks in either language, or a rank letter.
    std::optional<std::string> rank;
    std::optional<std::string> phone;
};

/// Returns the person after the edit. For a new person, pass an empty one. Throws InputError.
Person edited(Person person, const PersonEdit& edit, const Standards& standards);

/// Returns true if the text is in the person's code, or each of its words is in their name.
bool matches_person(const Person& person, std::string_view text);

}  // namespace didban::registry
