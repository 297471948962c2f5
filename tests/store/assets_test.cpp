#include <random>

#include "store/sqlite/sqlite.hpp"
#include "store/store.hpp"
#include "support/support.hpp"

namespace didban::test {
namespace {

using namespace registry;
using namespace store;

TEST(Assets, TheSpatialIndexIsSoundAfterAFirstImportAndAfterChanges) {
    const TempDir folder;
    Store store(folder / "didban.sqlite", Store::Missing::create, Duration(1));
    std::minstd_rand random(1403);
    const Box box{{352'000'000}, {512'000'000}, {354'000'000}, {515'000'000}};
    std::map<std::string, bool> is_inside;
    for (const auto& [first, last] : {std::pair(0, 3000), {2500, 3500}}) {
        store.write([&, from = first, to = last] {
            for (int number = from; number < to; ++number) {
                const Position place = at(35 + static_cast<double>(random() % 1000) / 1000,
                                          51 + static_cast<double>(random() % 1000) / 1000);
                store.assets().save({AssetLayer::hospitals, std::to_string(number), place}, {});
                is_inside[std::to_string(number)] = box.contains(place);
            }
        });
        std::ptrdiff_t found = 0;
        store.assets().for_each(
            AssetLayer::hospitals, [&](const Asset&) { ++found; }, box);
        EXPECT_EQ(found, std::ranges::count_if(is_inside, [](const auto& entry) { return entry.second; }));
        Sqlite database(folder / "didban.sqlite", false);
        database.load_spatialite();
        EXPECT_EQ(database.integer("SELECT rtreecheck('idx_hospitals_geom') = 'ok'"), 1);
        EXPECT_EQ(database.integer("SELECT CheckSpatialIndex('hospitals', 'geom')"), 1);
    }
}

}  // namespace
}  // namespace didban::test
