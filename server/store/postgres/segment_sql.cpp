#include "store/postgres/segment_sql.hpp"

#include <fmt/format.h>

namespace didban::store::segment_sql {
namespace {

template <typename Item, typename Number>
std::string array_of(std::span<const Item> items, Number number_of) {
    std::vector<std::int64_t> numbers;
    numbers.reserve(items.size());
    for (const Item& item : items) {
        numbers.push_back(number_of(item));
    }
    return fmt::format("{{{}}}", fmt::join(numbers, ","));
}

}  // namespace

std::string box_text(const Box& box) {
    return fmt::format("({},{}),({},{})", box.west.e7, box.south.e7, box.east.e7, box.north.e7);
}

Arrays arrays_of(std::span<const TrackPeriod> requests) {
    return {array_of(requests, [](const TrackPeriod& request) { return request.track.unit; }),
            array_of(requests, [](const TrackPeriod& request) { return epoch_ms(request.period.from); }),
            array_of(requests, [](const TrackPeriod& request) { return epoch_ms(request.period.to); })};
}

Arrays arrays_of(std::span<const SegmentKey> keys) {
    return {array_of(keys, [](const SegmentKey& key) { return key.track.unit; }),
            array_of(keys, [](const SegmentKey& key) { return epoch_ms(key.end); }),
            array_of(keys, [](const SegmentKey& key) { return key.id; })};
}

}  // namespace didban::store::segment_sql
