#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "places/place.hpp"

namespace didban::places {

/// Only names and shapes are packed, so a later release can match words differently without a new import.
/// docs/developer/store.md gives the format.
std::string pack(const std::vector<Place>& places);

/// Throws SystemError for damaged bytes.
std::vector<Place> unpack_places(std::string_view bytes);

}  // namespace didban::places
