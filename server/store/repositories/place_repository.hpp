#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "places/own_places.hpp"

namespace didban::store {

class Database;

struct StoredPlace {
    std::int64_t id = 0;
    /// The name of the file that it was imported from, without the ending.
    std::string source;
    places::OwnPlace place;
};

/// Keeps the places of the map and the operator's own. Every call belongs to the caller's transaction.
class PlaceRepository {
public:
    explicit PlaceRepository(Database& database) : database_(database) {}

    /// Returns the packed places of the map. It is empty if the roads were imported without them.
    std::string map_index();
    void replace_map_index(std::string_view packed);

    /// Replaces the operator's places from one source. Returns how many it had.
    std::size_t replace_own(std::string_view source, const std::vector<places::OwnPlace>& rows);

    std::vector<std::string> own_sources();

    /// Gives the operator's places in order of id.
    void for_each_own(const std::function<void(const StoredPlace&)>& take, std::int64_t first_id = 0);

private:
    Database& database_;
};

}  // namespace didban::store
