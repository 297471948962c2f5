#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "places/find.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct FoundPlaces {
    std::vector<places::Result> results;
    /// Says how to get the full index, if the store lacks it.
    std::string notice;
    std::string notice_fa;
};

/// Searches the map, the operator's own places and the registry. It keeps their indexes in memory, and builds
/// one again when its source has changed, on whichever node. Any thread may call it.
class PlaceService {
public:
    explicit PlaceService(const Workspace& workspace) : workspace_(workspace) {}

    /// Throws InputError as places::find_places() does.
    FoundPlaces find(const places::Query& query);

    FoundPlaces describe(Position point, std::size_t limit);

private:
    struct Source {
        std::int64_t version = 0;
        std::shared_ptr<const places::Index> index;
    };

    places::Indexes current_indexes(std::string& notice);
    void refresh();
    std::vector<places::Place> read_map();

    const Workspace& workspace_;
    std::mutex mutex_;
    /// It stays open, because opening the store takes longer than a search.
    std::optional<store::Store> store_;
    /// By the name under which the store counts the source's changes.
    std::map<std::string, Source> sources_;
    std::string notice_;
};

/// Returns the members of a result that are plain values.
Properties place_properties(const places::Result& result);

std::string place_json(const places::Result& result);
std::string places_json(const FoundPlaces& found);

}  // namespace didban::services
