#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "places/own_places.hpp"
#include "store/imports/staged_imports.hpp"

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

    /// Returns the steps that replace the operator's places from one source.
    std::vector<StagedRow> prepare_replacement(std::string_view source,
                                               const std::vector<places::OwnPlace>& rows);

    /// Takes one of those steps.
    void apply(std::string_view source, const StagedRow& row);

    std::size_t count_own(std::string_view source);
    std::vector<std::string> own_sources();

    /// Gives the operator's places in order of id, with those of a committed import.
    void for_each_own(const std::function<void(const StoredPlace&)>& take, std::int64_t first_id = 0);

private:
    Database& database_;
};

}  // namespace didban::store
