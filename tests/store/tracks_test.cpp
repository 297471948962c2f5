#include <map>
#include <random>

#include "store/history/history_reader.hpp"
#include "store/postgres/postgres_migrations.hpp"
#include "store/sqlite/sqlite.hpp"
#include "store/sqlite/sqlite_migrations.hpp"
#include "store/store.hpp"
#include "store/tracks/packing.hpp"
#include "store/tracks/segment_table.hpp"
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
                          ? fix.position.lat.degrees() - last->position.lat.degrees()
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
    // The stored lines leave out the small steps east and west, so only their way north is compared.
    const std::string scale = TestStore::server() != nullptr ? "ST_Scale" : "ScaleCoords";
    EXPECT_NEAR(std::stod(ask("SELECT sum(ST_Length(" + scale + "(geom, 0, 1))) FROM tracks")), length, 1e-7);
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

TEST_F(Tracks, TheStoredLineLeavesOutOnlyTheFixesWithinTenMetresOfIt) {
    // Here 1/16384 of a degree east is 5.5 m, and 1/4096 is 22 m.
    record("M-6073",
           {fix_at(0, 35.5, 51), fix_at(10, 35.625, 51 + 1.0 / 16384), fix_at(20, 35.75, 51),
            fix_at(30, 35.75, 51 + 1.0 / 4096), fix_at(40, 35.75, 51)},
           true);
    EXPECT_EQ(ask("SELECT ST_NPoints(geom) FROM tracks"), "4");
    EXPECT_EQ(read().size(), 5);
}

TEST_F(Tracks, RepackingChangesNoFixAndMayStopAtAnyStep) {
    std::vector<Fix> fixes;
    for (int second = 0; second < 4 * 3600; second += 20) {
        fixes.push_back(fix_at(second, 35 + second / 1e5));
    }
    record("M-6073", fixes, true);
    {
        // This makes the rows as release 627d89c packed them.
        const std::unique_ptr<Database> database = TestStore::server() != nullptr
                                                       ? open_postgres(place.address(), false)
                                                       : open_sqlite(place.address(), false);
        database->begin_writing();
        for (const Segment& segment :
             all_rows(database->query("SELECT id, packed FROM tracks"), read_segment)) {
            Packer packer;
            packer.add(segment.lead_in.value_or(Fix{.quality = Quality::no_fix}));
            std::ranges::for_each(segment.fixes, [&](const Fix& fix) { packer.add(fix); });
            database->run("UPDATE tracks SET packed = ? WHERE id = ?", Blob{packer.bytes()}, segment.id);
        }
        database->commit();
    }
    const auto packed_bytes = [&] { return std::stoi(ask("SELECT sum(length(packed)) FROM tracks")); };
    const int bytes_before = packed_bytes();
    for (std::optional<Time> from = earliest_time; from;) {
        EXPECT_EQ(read(), fixes);
        store.write([&] { from = store.repack_some(1, *from); });
    }
    EXPECT_LT(packed_bytes(), bytes_before / 4);
    EXPECT_THAT(store.history().check().problems, testing::IsEmpty());
}

TEST_F(Tracks, OnlyAnEditThatTheFleetCanSeeMakesAServerReadItAgain) {
    registry::Asset station{registry::AssetLayer::stations, "M-607", at(35.7, 51.4)};
    const auto is_read_again = [&] {
        store.write([] {});
        const std::uint64_t before = store.generation();
        Store editor = open();
        editor.write([&] { editor.assets().save(station, {start, "test"}); });
        store.write([] {});
        return store.generation() != before;
    };
    EXPECT_TRUE(is_read_again());
    station.fields = {{"phone", "021"}};
    EXPECT_FALSE(is_read_again());
    station.fields = {{"name", "north"}};
    EXPECT_TRUE(is_read_again());
    station.geometry = at(35.8, 51.4);
    EXPECT_TRUE(is_read_again());
}

TEST_F(Tracks, AWriterThatIsMadeAgainDoesNotSealBeforeItsTime) {
    record("M-6073", {fix_at(0, 35.5)}, false);
    store.write([&] { store.seal_some(start); });
    record("M-6073", {fix_at(1, 35.5)}, false);
    store.write([&] { store.assets().save({registry::AssetLayer::units, "M-6074"}, {start, "test"}); });
    store.write([&] { store.seal_some(start + 1s); });
    EXPECT_EQ(ask("SELECT sum(fixes) FROM tracks"), "1");
    store.write([&] { store.seal_some(start + 2s); });
    EXPECT_EQ(ask("SELECT sum(fixes) FROM tracks"), "2");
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
