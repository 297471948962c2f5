#include <map>
#include <random>

#include "store/history/history_reader.hpp"
#include "store/postgres/shards.hpp"
#include "store/postgres/shards/shard_mover.hpp"
#include "store/tracks/segment_packing.hpp"
#include "support/test_store.hpp"

namespace didban::test {
namespace {

using namespace std::chrono_literals;

fleet::Fix fix_before_midnight(int second) {
    return {.time = utc("2026-01-05T22:00:00Z") + std::chrono::seconds(second),
            .position = at(35 + second / 1e6, 51.4)};
}

/// Gives each unit one short segment, and counts the calls that would be round trips.
struct CountedRows final : SegmentRows {
    void read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) override {
        round_trips += requests.empty() ? 0 : 1;
        for (std::size_t index = 0; index < requests.size(); ++index) {
            if (requests[index].period.contains(stored.front().time)) {
                take(index, 1, pack_segment(std::nullopt, stored));
            }
        }
    }
    void read_segments(std::span<const TrackPeriod> requests, const Taker& take) override {
        read_last_segments(requests, take);
    }
    void delete_segments(std::span<const SegmentKey> keys) override { round_trips += keys.empty() ? 0 : 1; }
    void insert_segment(const SegmentRow& row) override { fixes += row.fixes; }

    std::vector<fleet::Fix> stored{fix_before_midnight(10)};
    int round_trips = 0;
    std::size_t fixes = 0;
};

TEST(Sealing, ThousandsOfUnitsTakeAsFewRoundTripsAsOne) {
    for (const std::size_t units : {1, 3000}) {
        for (const auto& [second, round_trips] : {std::pair(20, 2), std::pair(5, 4)}) {
            const std::vector<fleet::Fix> added{fix_before_midnight(second)};
            std::vector<std::optional<Tail>> tails(units);
            std::vector<TrackChange> changes;
            changes.reserve(units);
            for (fleet::UnitId unit = 0; unit < units; ++unit) {
                changes.push_back({{unit, "M-6073"}, &tails[unit], added});
            }
            CountedRows rows;
            apply_changes(rows, 10min, changes);
            EXPECT_EQ(rows.round_trips, round_trips);
            EXPECT_EQ(rows.fixes, 2 * units);
        }
    }
}

/// One unit on each of two shards, and one on the primary. A device goes from one to another.
class ShardedStore {
public:
    using Fixes = std::map<std::string, std::vector<fleet::Fix>>;

    ShardedStore() {
        for (const std::string region : {"M", "S"}) {
            const std::string name = region == "M" ? "east" : "west";
            const std::string url = place_.address() + name;
            Postgres(TestStore::server() + std::string("/postgres"))
                .run_script(
                    fmt::format(R"(CREATE DATABASE "{}" TEMPLATE gis)", url.substr(url.rfind('/') + 1)));
            add_shard(place_.address(), name, url, {region});
            movers.push_back(std::make_unique<ShardMover>(place_.address(), name, 10min));
        }
        store.write([&] {
            for (const std::string& code : codes) {
                store.assets().save({registry::AssetLayer::units, code}, {clock_now(), "test"});
            }
        });
        store.write([&] { device = store.fleet_repository().add_unit("phone"); });
        for (const std::string& code : codes) {
            ids[code] = store.history().unit_id(code).value_or(0);
        }
    }

    void record(const std::string& code, std::vector<fleet::Fix>& fixes) {
        store.write([&] {
            for (fleet::Fix& fix : fixes) {
                fix.source = device;
                store.fleet_repository().record({ids[code], fix}, clock_now());
            }
            store.seal_all();
        });
    }

    void bind(const std::string& code, Period period) {
        store.write([&] {
            store.assets().bind({"phone"}, code, period.from, period.to, {clock_now(), "test"});
        });
    }

    void move_all() {
        for (const auto& mover : movers) {
            while (mover->step().has_more) {
            }
        }
    }

    static Fixes fixes_in(Store& reader, const Selection& selection = {}) {
        Fixes all;
        reader.history().for_each_fix(
            selection, [&](const fleet::UnitRecord& unit, std::span<const fleet::Fix> some) {
                all[unit.code].insert(all[unit.code].end(), some.begin(), some.end());
            });
        return all;
    }

    Fixes read(const Selection& selection = {}) const {
        Fixes all;
        Store reader = open();
        reader.read([&] { all = fixes_in(reader, selection); });
        return all;
    }

    Store open() const { return place_.open(10min); }
    const std::string& address() const { return place_.address(); }

private:
    TestStore place_;

public:
    const std::vector<std::string> codes{"M-6073", "S-6073", "H-6073"};
    Store store = open();
    std::vector<std::unique_ptr<ShardMover>> movers;
    std::map<std::string, fleet::UnitId> ids;
    fleet::UnitId device = 0;
};

void expect_any_order_to_give_the_same_history(ShardedStore& sharded) {
    std::minstd_rand random(1403);
    // Each hour of the device belongs to one unit.
    std::vector<std::string> holders(4, sharded.codes.front());
    sharded.bind(holders.front(), {});
    std::map<Time, fleet::Fix> model;
    const Time start = fix_before_midnight(0).time;
    const Selection part{
        {}, Box{{350'020'000}, {510'000'000}, {350'100'000}, {520'000'000}}, {start + 1h, start + 3h}};
    Postgres primary(sharded.address());
    for (int turn = 0; turn < 30; ++turn) {
        const int hour = static_cast<int>(random() % holders.size());
        if (random() % 3 == 0) {
            holders[hour] = sharded.codes[random() % 3];
            sharded.bind(holders[hour], {start + hour * 1h, start + (hour + 1) * 1h - 1ms});
        }
        std::vector<fleet::Fix> fixes;
        for (int second = static_cast<int>(random() % 300) * 10; second < 3600; second += 10) {
            fixes.push_back(fix_before_midnight(hour * 3600 + second));
            fixes.back().quality = random() % 5 == 0 ? fleet::Quality::jump : fleet::Quality::good;
        }
        sharded.record(holders[hour], fixes);
        std::ranges::for_each(fixes, [&](const fleet::Fix& fix) { model[fix.time] = fix; });
        if (random() % 2 == 0) {
            // Putting the rows back is the same as a failure between the shard's commit and the primary's.
            primary.run_script("CREATE TABLE kept AS SELECT * FROM waiting_fixes");
            EXPECT_EQ(sharded.movers[random() % 2]->step().problem, "");
            if (random() % 2 == 0) {
                primary.run_script("DELETE FROM waiting_fixes; INSERT INTO waiting_fixes SELECT * FROM kept");
            }
            primary.run_script("DROP TABLE kept");
        }
        ShardedStore::Fixes all;
        ShardedStore::Fixes some;
        for (const auto& [time, fix] : model) {
            all[holders[(time - start) / 1h]].push_back(fix);
            if (part.period.contains(time) && part.wants(fix.position)) {
                some[holders[(time - start) / 1h]].push_back(fix);
            }
        }
        ASSERT_TRUE(sharded.read() == all) << "turn " << turn;
        ASSERT_TRUE(sharded.read(part) == some) << "turn " << turn;
    }
}

void expect_a_reader_not_to_see_a_later_rebinding(ShardedStore& sharded) {
    sharded.bind("M-6073", {});
    sharded.move_all();
    const ShardedStore::Fixes before = sharded.read();
    Store reader = sharded.open();
    reader.read([&] {
        reader.history().versions();
        sharded.bind("S-6073", {});
        sharded.move_all();
        EXPECT_TRUE(ShardedStore::fixes_in(reader) == before);
    });
    EXPECT_TRUE(sharded.read() == (ShardedStore::Fixes{{"S-6073", before.at("M-6073")}}));
}

void expect_a_history_of_many_pages_to_be_read_once(ShardedStore& sharded) {
    std::vector<fleet::Fix> fixes;
    fixes.reserve(70'000);
    for (int second = 20'000; second < 90'000; ++second) {
        fixes.push_back(fix_before_midnight(second));
    }
    sharded.record("S-6073", fixes);
    sharded.move_all();
    EXPECT_TRUE(sharded.read({.period = {fixes.front().time}}).at("S-6073") == fixes);
}

// The databases are slow to make, so these checks share them.
TEST(Shards, EachFixIsReadOnceWhereverItsMoveHasStopped) {
    if (TestStore::server() == nullptr) {
        GTEST_SKIP() << "only PostgreSQL has shards";
    }
    ShardedStore sharded;
    expect_any_order_to_give_the_same_history(sharded);
    expect_a_reader_not_to_see_a_later_rebinding(sharded);
    expect_a_history_of_many_pages_to_be_read_once(sharded);

    Postgres primary(sharded.address());
    // A transaction in another database of the server may hold a rebinding back for a moment.
    for (int turn = 0; turn < 1000 && primary.integer("SELECT count(*) FROM waiting_fixes") > 0; ++turn) {
        sharded.move_all();
    }
    EXPECT_EQ(primary.integer("SELECT sum(fixes) FROM tracks"), std::ssize(sharded.read().at("S-6073")));
    EXPECT_THAT(sharded.store.history().check().problems, testing::IsEmpty());
}

}  // namespace
}  // namespace didban::test
