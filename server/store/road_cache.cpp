#include "store/road_cache.hpp"

#include <mutex>

#include "store/history/history_reader.hpp"
#include "store/repositories/closures.hpp"

namespace didban::store {

std::shared_ptr<const routing::RoadGraph> road_graph(Store& store) {
    static std::mutex lock;
    static std::pair<std::string, std::int64_t> cached_key;
    static std::shared_ptr<const routing::RoadGraph> cached;

    const std::pair key(store.id(), store.history().versions()["roads"]);
    const std::scoped_lock guard(lock);
    if (key != cached_key) {
        // The map of a country is large, so the old graph and the packed bytes are freed as early as
        // possible.
        cached.reset();
        cached_key = {};
        std::optional<routing::RoadMap> map;
        if (const std::string packed = store.history().roads(); !packed.empty()) {
            map = routing::unpack_roads(packed);
        }
        if (map) {
            cached = std::make_shared<const routing::RoadGraph>(std::move(*map));
        }
        cached_key = key;
    }
    return cached;
}

std::shared_ptr<const routing::ClosedRoads> closed_roads(Store& store, const routing::RoadGraph& roads,
                                                         Time time) {
    static std::mutex lock;
    static std::tuple<std::string, std::int64_t, std::int64_t, std::vector<std::int64_t>> cached_key;
    static std::shared_ptr<const routing::ClosedRoads> cached;

    const std::vector<std::int64_t> active = store.closures().active_ids(time);
    if (active.empty()) {
        return nullptr;
    }
    std::map<std::string, std::int64_t> versions = store.history().versions();
    const std::tuple key(store.id(), versions["roads"], versions["closures"], active);
    const std::scoped_lock guard(lock);
    if (key != cached_key) {
        auto closed = std::make_shared<routing::ClosedRoads>();
        for (const routing::Closure& closure : store.closures().during({time, time})) {
            routing::close_roads(roads, closure.shape, *closed);
        }
        cached = std::move(closed);
        cached_key = key;
    }
    return cached;
}

}  // namespace didban::store
