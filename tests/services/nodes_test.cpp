#include <deque>
#include <random>

#include "centre.hpp"
#include "layers/encoding/geojson.hpp"
#include "store/history/history_reader.hpp"

namespace didban::test {
namespace {

using namespace decode;
using namespace fleet;
using namespace layers;
using namespace mqtt;
using namespace registry;
using namespace services;
using namespace store;

/// Everything that a run leaves behind, as text.
std::string play(std::size_t node_count) {
    const TestStore place;
    const Standards standards;
    const Rules rules;
    Store store = place.open(rules.track_gap);
    store.write([&] {
        store.assets().save(
            {AssetLayer::zones, "north",
             MultiPolygon{{{at(35.71, 51), at(35.71, 52), at(35.72, 52), at(35.72, 51), at(35.71, 51)}}}},
            {});
    });
    std::deque<Pipeline> nodes;
    while (nodes.size() < node_count) {
        nodes.emplace_back(place.open(rules.track_gap), standards, rules, [](auto&&...) {});
    }
    Decoder decoder;
    std::minstd_rand random(1403);
    Time now = utc("2026-01-05T23:50:00Z");
    for (int step = 0; step < 400; ++step) {
        now += 3s;
        std::vector<Message> batch;
        for (int unit = 0; unit < std::min(40, 1 + step); ++unit) {
            // Late fixes, repeats, wrong first fixes that are taken back, and statuses.
            const int late = random() % 8 == 0 ? static_cast<int>(random() % 30) : 0;
            const double lat = step == unit && unit % 30 == 9 ? 32.65 : 35.7 + (step - late) / 10'000.0;
            const bool is_status = random() % 20 == 0;
            batch.push_back({fmt::format("avl/M-6{}3/{}", 10 + unit, is_status ? "status" : "position"),
                             fmt::format(R"({{"time":"{}","lat":{},"lon":51.4,"radio":"10-9{}"}})",
                                         to_rfc3339(now - late * 3s), lat, 6 + random() % 2)});
        }
        nodes[random() % nodes.size()].commit(now, [&](IngestTransaction& transaction) {
            std::ranges::for_each(batch,
                                  [&](const Message& message) { transaction.take(message, decoder, {now}); });
        });
    }
    std::string text;
    for (const char* layer : {"units", "positions", "tracks", "events"}) {
        GeoJsonWriter writer([&](std::string_view piece) { text += piece; });
        write_layer(find_layer(layer), {store, standards, rules, now}, {.all_qualities = true}, writer);
    }
    EXPECT_THAT(store.history().check().problems, testing::IsEmpty());
    EXPECT_THAT(text, testing::AllOf(testing::HasSubstr("outvoted"), testing::HasSubstr("zone_exit"),
                                     testing::HasSubstr("at_hospital")));
    return text;
}

TEST(Nodes, WhicheverTakesEachMessageTheStoreEndsTheSame) {
    EXPECT_TRUE(play(3) == play(1));
}

}  // namespace
}  // namespace didban::test
