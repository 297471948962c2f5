#include <rapidcheck.h>

#include <map>
#include <random>

#include "store/history/history_reader.hpp"
#include "store/sqlite/sqlite.hpp"
#include "store/store.hpp"
#include "store/tracks/packing.hpp"
#include "support/test_store.hpp"

namespace didban::test {
namespace {

using namespace fleet;
using namespace store;

using namespace std::chrono_literals;

const Time start = utc("2026-01-05T22:00:00Z");

Fix fix_at(int second, double lat, double lon = 51.4, Quality quality = Quality::good) {
    return {.time = start + std::chrono::seconds(second), .position = at(lat, lon), .quality = quality};
}

struct Tracks : testing::Test {
    TestStore place;
    Store store = open();

    Store open() { return place.open(10min); }

    void record(const std::string& code, const std::vector<Fix>& fixes, bool seal) {
        store.write([&] {
            const std::vector<UnitRecord> units = store.fleet_repository().units();
            const auto known = std::ranges::find(units, code, &UnitRecord::code);
            const UnitId unit = known != units.end() ? known->id : store.fleet_repository().add_unit(code);
            for (const Fix& fix : fixes) {
                store.fleet_repository().record({unit, fix, true, true}, start);
            }
            if (seal) {
                store.seal_all();
            }
        });
    }

    std::vector<Fix> read(const Selection& selection = {}) {
        std::vector<Fix> all;
        Store reader = open();
        reader.read([&] {
            reader.history().for_each_fix(selection, [&](const UnitRecord&, std::span<const Fix> fixes) {
                all.insert(all.end(), fixes.begin(), fixes.end());
            });
        });
        return all;
    }

    std::string ask(const std::string& sql) {
        const auto text = [](const Query& row) { return row.text(0); };
        if (TestStore::server() != nullptr) {
            return first_row(Postgres(place.address()).query(sql), text).value();
        }
        Sqlite database(place.address(), false);
        database.load_spatialite();
        return first_row(database.query(sql), text).value();
    }
};

TEST(Packing, KeepsEveryEntry) {
    EXPECT_TRUE(rc::check([](const std::vector<std::array<std::int32_t, 6>>& rows) {
        std::vector<JournalEntry> entries;
        Packer packer;
        for (const auto& [a, b, c, d, e, f] : rows) {
            const Fix fix{from_epoch_ms(std::int64_t{a} * 1000),
                          {{b}, {c}},
                          {d},
                          {},
                          {e},
                          {f},
                          static_cast<UnitId>(e),
                          a % 2 == 0 ? Quality::good : Quality::jump};
            packer.add(
                entries.emplace_back(JournalEntry{static_cast<UnitId>(f), fix, b % 2 == 0, c % 2 == 0}));
        }
        Unpacker unpacker(packer.bytes());
        for (const JournalEntry& entry : entries) {
            const JournalEntry read = unpacker.entry();
            RC_ASSERT(read.unit == entry.unit && read.fix == entry.fix);
            RC_ASSERT(read.heard == entry.heard && read.current == entry.current);
        }
        RC_ASSERT(unpacker.done());
    }));
}

TEST(Packing, StoredBytesKeepTheirMeaning) {
    const Fix fix{from_epoch_ms(300), {{-2}, {64}}, {1}, {}, {}, {0}, 7, Quality::jump};
    EXPECT_EQ(pack(fix), std::string("\x39\xd8\x04\x03\x80\x01\x02\x00\x14\x07", 10));
    EXPECT_THROW(unpack(pack(fix).substr(0, 5)), SystemError);
}

TEST_F(Tracks, AnyOrderOfArrivalAndSealingGivesTheSameHistory) {
    std::minstd_rand random(1403);
    std::map<std::pair<Time, Position>, Fix> model;
    for (int batch = 0; batch < 60; ++batch) {
        std::vector<Fix> fixes;
        // Runs of fixes that overlap, share instants, change their quality and cross midnight.
        for (int count = 0, second = static_cast<int>(random() % 2500) * 5; count < 80; ++count) {
            second += static_cast<int>(random() % 3) * 5;
            const Fix fix = fix_at(second, 35 + second / 1e5, 51 + static_cast<double>(random() % 2) / 1e4,
                                   random() % 9 == 0 ? Quality::jump : Quality::good);
            fixes.push_back(model[{fix.time, fix.position}] = fix);
        }
        record("M-6073", fixes, batch % 4 == 0);
    }
    const Selection part{
        {}, Box{{350'200'000}, {510'000'500}, {351'000'000}, {520'000'000}}, {start + 1h, start + 3h}};
    std::vector<Fix> all;
    std::vector<Fix> some;
    double length = 0;
    std::optional<Fix> last;
    for (const auto& [key, fix] : model) {
        all.push_back(fix);
        if (part.period.contains(fix.time) && part.wants(fix.position)) {
            some.push_back(fix);
        }
        if (is_trusted(fix.quality)) {
            length += last && fix.time - last->time <= 10min
                          ? std::hypot(fix.position.lat.degrees() - last->position.lat.degrees(),
                                       fix.position.lon.degrees() - last->position.lon.degrees())
                          : 0;
            last = fix;
        }
    }
    ASSERT_GT(some.size(), 100);
    for (const bool sealed : {false, true}) {
        record("M-6073", {}, sealed);
        EXPECT_EQ(read(), all);
        EXPECT_EQ(read(part), some);
    }
    EXPECT_EQ(ask("SELECT sum(fixes) FROM tracks"), std::to_string(all.size()));
    EXPECT_EQ(
        ask(TestStore::server() != nullptr ? "SELECT count(*) FROM journal, journal_sealed WHERE id > up_to"
                                           : "SELECT count(*) FROM journal"),
        "0");
    EXPECT_NEAR(std::stod(ask("SELECT sum(ST_Length(geom)) FROM tracks")), length, 1e-7);
    if (TestStore::server() == nullptr) {
        EXPECT_EQ(ask("SELECT CheckSpatialIndex('tracks', 'geom')"), "1");
    }
    EXPECT_THAT(store.history().check().problems, testing::IsEmpty());
}

TEST_F(Tracks, TheStoredLineSkipsSuspectFixesAndBreaksAtAGap) {
    record("M-6073",
           {fix_at(0, 35.5), fix_at(10, 38, 51.4, Quality::jump), fix_at(20, 35.75), fix_at(700, 36),
            fix_at(710, 36.25)},
           true);
    EXPECT_EQ(ask("SELECT replace(ST_AsText(geom), ', ', ',') FROM tracks"),
              "MULTILINESTRING((51.4 35.5,51.4 35.75),(51.4 36,51.4 36.25))");
    EXPECT_EQ(ask("SELECT ST_AsText(geom) FROM units WHERE time = '2026-01-05T22:11:50Z'"),
              "POINT(51.4 36.25)");
}

TEST_F(Tracks, TheExtentOfHistoryIsExactInEveryHemisphere) {
    if (TestStore::server() != nullptr) {
        GTEST_SKIP() << "PostGIS leaves history out of the extent";
    }
    const auto extent = [&] { return store.history().extent(registry::AssetLayer::units); };
    EXPECT_FALSE(extent().contains(at(0, 0)));
    record("M-6073", {fix_at(0, -33.1234567, -180), fix_at(10, 35.7)}, true);
    record("M-6074", {fix_at(0, 61.7654321, 179.9999999), fix_at(10, 35.7)}, true);
    EXPECT_EQ(extent().south.e7, -331'234'567);
    EXPECT_EQ(extent().west.e7, -1'800'000'000);
    EXPECT_EQ(extent().north.e7, 617'654'321);
    EXPECT_EQ(extent().east.e7, 1'799'999'999);
}

TEST_F(Tracks, ARoundOfSealingThatIsCutShortDoublesNothing) {
    for (int unit = 0; unit < 100; ++unit) {
        record("tracker-" + std::to_string(unit), {fix_at(0, 35), fix_at(5, 35.001)}, false);
    }
    store.write([&] { store.seal_some(start); });
    ASSERT_THAT(std::stoi(ask("SELECT count(*) FROM tracks")),
                testing::AllOf(testing::Gt(0), testing::Lt(100)));
    EXPECT_EQ(read().size(), 200);
    Store restarted = open();
    restarted.write([&] { restarted.seal_all(); });
    EXPECT_EQ(read().size(), 200);
    EXPECT_EQ(ask("SELECT sum(fixes) FROM tracks"), "200");
}

TEST_F(Tracks, AFailedWriteKeepsNothingInTheFileOrInMemory) {
    record("M-6073", {fix_at(0, 35)}, false);
    const auto failing = [&] {
        store.fleet_repository().record({1, fix_at(5, 36)}, start);
        fail("disk full");
    };
    EXPECT_THROW(store.write(failing), SystemError);
    record("M-6073", {}, true);
    EXPECT_EQ(read(), std::vector{fix_at(0, 35)});
}

TEST_F(Tracks, AWriterSeesWhatAnotherWrote) {
    record("M-6073", {fix_at(0, 35)}, false);
    Store other = open();
    other.write([&] { other.fleet_repository().record({1, fix_at(5, 36)}, start); });
    record("M-6073", {fix_at(10, 37)}, true);
    EXPECT_EQ(read(), (std::vector{fix_at(0, 35), fix_at(5, 36), fix_at(10, 37)}));
}

}  // namespace
}  // namespace didban::test
