#include "store/road_cache.hpp"

#include <mutex>

#include "store/history/history_reader.hpp"

namespace didban::store {

std::shared_ptr<const routing::RoadGraph> road_graph(Store& store, const routing::RoadSpeeds& speeds) {
    static std::mutex lock;
    static std::tuple<std::string, std::int64_t, routing::RoadSpeeds> cached_key;
    static std::shared_ptr<const routing::RoadGraph> cached;

    const std::tuple key(store.id(), store.history().versions()["roads"], speeds);
    const std::scoped_lock guard(lock);
    if (key != cached_key) {
        const std::string packed = store.history().roads();
        cached = packed.empty()
                     ? nullptr
                     : std::make_shared<const routing::RoadGraph>(routing::unpack_roads(packed), speeds);
        cached_key = key;
    }
    return cached;
}

}  // namespace didban::store
