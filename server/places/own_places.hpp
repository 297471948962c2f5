#pragma once

#include <string>
#include <vector>

#include "places/place.hpp"

namespace didban::places {

/// A row of the operator's own file: a landmark with a name, a house with a street and a number, or both.
struct OwnPlace {
    std::string name;
    /// They are separated by semicolons.
    std::string other_names;
    /// The operator's own word. A square, a junction, a neighbourhood and a village are recognised, and
    /// anything else is a landmark.
    std::string kind;
    std::string street;
    std::string house_number;
    Position position;
};

/// Returns the landmarks, and the streets that the houses make up.
std::vector<Place> places_of(const std::vector<OwnPlace>& rows);

}  // namespace didban::places
