#pragma once

#include <functional>
#include <optional>

#include "places/place.hpp"

// Chooses one whole street by its name, for actions that must never fall on the wrong street.
namespace didban::places {

/// Returns a quick test that passes every name that the text may mean, and few others.
std::function<bool(const std::string&)> name_filter(std::string_view text);

/// Matches names as a search does, but corrects no typo. Of several streets it takes the one nearest to
/// `near`, or else one that is far longer than the rest. Throws InputError if there is no such street.
Place choose_street(std::vector<Place> streets, std::string_view text, std::optional<Position> near);

}  // namespace didban::places
