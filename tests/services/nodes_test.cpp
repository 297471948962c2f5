#include <deque>
#include <future>
#include <random>
#include <regex>

#include "centre.hpp"
#include "layers/encoding/geojson.hpp"
#include "services/ingest/batch_committer.hpp"
#include "store/history/history_reader.hpp"
#include "util/text.hpp"

namespace didban::test {
namespace {

using namespace decode;
using namespace fleet;
using namespace layers;
using namespace mqtt;
using namespace registry;
using namespace services;
using namespace store;

Message fix_message(const std::string& code, Position place, Time time) {
    return {"avl/" + code + "/position", fmt::format(R"({{"time":"{}","lat":{},"lon":{}}})", to_rfc3339(time),
                                                     place.lat.degrees(), place.lon.degrees())};
}

/// Several nodes on one store. On SpatiaLite they are programs that take turns.
class Cluster {
public:
    explicit Cluster(std::size_t node_count) {
        store.write([&] {
            store.assets().save(
                {AssetLayer::zones, "north",
                 MultiPolygon{{{at(35.71, 51), at(35.71, 52), at(35.72, 52), at(35.72, 51), at(35.71, 51)}}}},
                {});
        });
        while (nodes.size() < node_count) {
            Store own = place_.open(rules_.track_gap);
            own.wait_for_locks(20s);
            nodes.emplace_back(std::move(own), standards_, rules_, [](auto&&...) {});
        }
    }

    const std::string& address() const { return place_.address(); }

    static Batch batch_of(std::vector<Message> messages, Time now) {
        Batch batch{.messages = std::move(messages), .arrival = {now}};
        Decoder decoder;
        batch.decode(decoder);
        return batch;
    }

    /// Commits the batches as a server does, and returns how often they clashed with another writer.
    int ingest(std::size_t node, std::vector<Batch> batches) {
        BatchCommitter committer(nodes[node], [&] { return batches.back().arrival.received; });
        Decoder decoder;
        for (int conflicts = 0;; ++conflicts) {
            try {
                for (Batch& batch : batches) {
                    if (!batch.is_committed) {
                        batch.decode(decoder);
                        committer.add(batch);
                    }
                }
                committer.finish();
                return conflicts;
            } catch (const WriteConflict&) {
                continue;
            }
        }
    }

    /// The features of a layer as text, in an order and with no ids that depend on who was first.
    std::vector<std::string> features(const std::string& layer, Time now) {
        std::string text;
        GeoJsonWriter writer([&](std::string_view piece) { text += piece; });
        write_layer(find_layer(layer), {store, standards_, rules_, now}, {.all_qualities = true}, writer);
        if (layer == "events") {
            text = std::regex_replace(text, std::regex(R"re("(event_)?id":[^,]*,)re"), "");
        }
        std::vector<std::string> lines;
        for (const std::string_view line : split(text, '\n')) {
            lines.emplace_back(line.substr(0, line.rfind('}')));
        }
        std::ranges::sort(lines);
        return lines;
    }

private:
    TestStore place_;
    Standards standards_;
    Rules rules_;

public:
    Store store = place_.open(rules_.track_gap);
    std::deque<Pipeline> nodes;
};

/// Late fixes, repeats, wrong first fixes that are taken back, and statuses.
Message message_of(int unit, int step, Time now, std::minstd_rand& random) {
    const int late = random() % 8 == 0 ? static_cast<int>(random() % 30) : 0;
    const double lat = step == unit && unit % 30 == 9 ? 32.65 : 35.7 + (step - late) / 10'000.0;
    const bool is_status = random() % 20 == 0;
    return {fmt::format("avl/M-6{}3/{}", 10 + unit, is_status ? "status" : "position"),
            fmt::format(R"({{"time":"{}","lat":{},"lon":51.4,"radio":"10-9{}"}})",
                        to_rfc3339(now - late * 3s), lat, 6 + random() % 2)};
}

/// Returns everything that a run leaves behind. The nodes commit at the same time, four batches in a row, and
/// now and then a unit goes over to another node.
std::string play(std::size_t node_count) {
    constexpr int units = 40;
    Cluster cluster(node_count);
    std::minstd_rand random(1403);
    std::vector<std::size_t> node_of(units);
    std::ranges::generate(node_of, std::ref(random));
    Time now = utc("2026-01-05T23:50:00Z");
    for (int step = 0; step < 320;) {
        node_of[random() % units] += static_cast<std::size_t>(random() % 6 == 0);
        std::vector<std::vector<Batch>> work(node_count);
        for (const int end = step + 4; step < end; ++step) {
            now += 3s;
            for (std::vector<Batch>& batches : work) {
                batches.push_back({.arrival = {now}});
            }
            for (int unit = 0; unit < std::min(units, 1 + step); ++unit) {
                work[node_of[unit] % node_count].back().messages.push_back(
                    message_of(unit, step, now, random));
            }
        }
        std::vector<std::future<int>> running;
        running.reserve(node_count);
        for (std::size_t node = 0; node < node_count; ++node) {
            running.push_back(std::async(std::launch::async, &Cluster::ingest, &cluster, node, work[node]));
        }
        std::ranges::for_each(running, &std::future<int>::get);
    }
    std::string text;
    for (const char* layer : {"units", "positions", "tracks", "events"}) {
        text += join(cluster.features(layer, now), "\n");
    }
    EXPECT_THAT(cluster.store.history().check().problems, testing::IsEmpty());
    EXPECT_THAT(text, testing::AllOf(testing::HasSubstr("outvoted"), testing::HasSubstr("zone_exit"),
                                     testing::HasSubstr("at_hospital")));
    return text;
}

TEST(Nodes, WhicheverTakesEachMessageTheStoreEndsTheSame) {
    EXPECT_TRUE(play(3) == play(1));
}

class TwoNodes : public testing::Test {
protected:
    void SetUp() override {
        if (TestStore::server() == nullptr) {
            GTEST_SKIP() << "only PostgreSQL lets nodes write at the same time";
        }
        for (const int node : {0, 1, 0, 1}) {
            report(node, codes[node], at(35.6, 51.4));
        }
    }

    int report(std::size_t node, const std::string& code, Position place) {
        now += 5s;
        return cluster.ingest(node, {Cluster::batch_of({fix_message(code, place, now)}, now)});
    }

    /// Runs `work` in the middle of a transaction in which the first node has judged a fix.
    void during_a_commit(const std::function<void()>& work) {
        now += 5s;
        Batch batch = Cluster::batch_of({fix_message(codes[0], at(35.6, 51.4), now)}, now);
        // A run of batches ends by itself after a moment, so it may take several tries to be asked for more.
        for (bool was_asked = false; !was_asked;) {
            batch = Cluster::batch_of(batch.messages, now);
            cluster.nodes[0].ingest(now, [&](std::size_t index) -> Batch* {
                if (index == 0) {
                    return &batch;
                }
                was_asked = true;
                work();
                return nullptr;
            });
        }
    }

    std::int64_t count(const std::string& sql) { return Postgres(cluster.address()).integer(sql); }

    const std::array<std::string, 2> codes{"M-6071", "M-6072"};
    Cluster cluster{2};
    Time now = utc("2026-01-05T08:00:00Z");
};

TEST_F(TwoNodes, OneCommitsWhileTheOtherIsInTheMiddleOfItsCommit) {
    during_a_commit([&] {
        report(1, codes[1], at(35.6, 51.4));
        EXPECT_EQ(cluster.nodes[1].counters().stored, 3);
        EXPECT_EQ(cluster.nodes[0].counters().stored, 2);
    });
    EXPECT_EQ(cluster.nodes[0].counters().stored, 3);
}

TEST_F(TwoNodes, AnyOtherWriterWaitsForThem) {
    cluster.store.wait_for_locks(50ms);
    during_a_commit([&] { EXPECT_THROW(cluster.store.write([] {}), StoreBusy); });
}

TEST_F(TwoNodes, TheJournalKeepsTheFixesOfANodeThatIsGoneUntilTheOtherSealsThem) {
    const std::string unsealed = "SELECT count(*) FROM journal, journal_sealed WHERE id > up_to";
    const std::string sealed = "SELECT coalesce(sum(fixes), 0) FROM tracks WHERE code = 'M-6072'";
    report(0, codes[0], at(35.6, 51.4));
    report(0, codes[0], at(35.6, 51.4));
    EXPECT_LT(count(sealed), 2);
    EXPECT_GT(count(unsealed), 2);
    for (int round = 0; round < 6; ++round) {
        cluster.ingest(0, {Cluster::batch_of({}, now += 5s)});
    }
    EXPECT_EQ(count(sealed), 2);
    EXPECT_EQ(count(unsealed), 0);
}

TEST_F(TwoNodes, SpoofingOfTheUnitsOfBothIsOneAlert) {
    const std::vector<std::string> three{codes[0], codes[1], "M-6073"};
    int conflicts = 0;
    for (int step = 0; step < 10; ++step) {
        for (std::size_t unit = 0; unit < three.size(); ++unit) {
            const Position parked = at(35.6, 51.4 + 0.05 * static_cast<double>(unit == 2));
            conflicts += report(unit % 2, three[unit], step < 6 ? parked : at(36.5, 52));
        }
    }
    EXPECT_EQ(conflicts, 1);
    EXPECT_EQ(count("SELECT count(*) FROM events WHERE subject = 'spoofing'"), 1);
    EXPECT_EQ(count("SELECT count(*) FROM conditions WHERE name = 'spoofed'"), 3);
    EXPECT_EQ(cluster.nodes[0].counters().stored + cluster.nodes[1].counters().stored, 34);
}

}  // namespace
}  // namespace didban::test
