#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace didban::places {

/// Letters and digits in the one form that is compared. See split_words().
using Key = std::u16string;
using KeyView = std::u16string_view;

/// What a word does in an address. data/address-words.csv lists the words of each role.
enum class Role : std::uint8_t {
    name,
    number,
    given_name,
    title,
    // These say what type of place a name belongs to.
    street,
    alley,
    square,
    junction,
    area,
    landmark,
    // These are directions.
    north,
    south,
    east,
    west,
    // These say how the address relates to the next name.
    at,
    between,
    before,
    after,
    above,
    below,
    towards,
    start,
    end,
    // These come before a house number, before a floor or a flat, and after a distance.
    house,
    detail,
    metres,
    conjunction,
    filler
};

inline bool is_type(Role role) {
    return role >= Role::street && role <= Role::landmark;
}

inline bool is_direction(Role role) {
    return role >= Role::north && role <= Role::west;
}

inline bool is_relation(Role role) {
    return role >= Role::at && role <= Role::end;
}

/// Whether the word tells one place from another.
inline bool is_distinctive(Role role) {
    return role <= Role::given_name;
}

struct Meaning {
    Role role = Role::name;
    /// The value of a number that is written in words.
    int number = 0;
};

/// The words and phrases that have a role, without their spaces. It has the numbers up to 999 in words.
const std::map<Key, Meaning, std::less<>>& vocabulary();

}  // namespace didban::places
