// The measured steps of main_job.py, and their baselines. Each prints one JSON object.
#include <sys/resource.h>

#include <algorithm>
#include <cstdio>
#include <future>

#include "layers/encoding/geojson.hpp"
#include "layers/layer.hpp"
#include "mqtt/publisher.hpp"
#include "services/ingest/batch_committer.hpp"
#include "store/postgres/postgres.hpp"
#include "store/sqlite/geometry_blob.hpp"
#include "store/sqlite/sqlite.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"
#include "workload.hpp"

namespace didban::bench {
namespace {

using namespace decode;
using namespace fleet;
using namespace layers;
using namespace mqtt;
using namespace registry;
using namespace services;
using namespace store;

using Words = std::vector<std::string>;

/// Didban and its baseline both sync after this many fixes.
constexpr std::size_t fixes_a_commit = 1000;
/// A server takes at most this many batches from the broker before it waits for them all to be synced.
constexpr std::size_t batches_a_turn = 16;

double seconds_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Time now() {
    return std::chrono::floor<Duration>(std::chrono::system_clock::now());
}

Store open_store(const std::string& folder) {
    return {Store::is_url(folder) ? folder : folder + "/didban.sqlite", Store::Missing::create,
            Rules().track_gap};
}

/// Making the messages is not timed.
double feed(std::size_t fixes, const std::function<void(const std::vector<Message>&, Time)>& commit) {
    Workload workload;
    double seconds = 0;
    std::vector<Message> batch(fixes_a_commit);
    for (std::size_t done = 0; done < fixes; done += batch.size()) {
        std::ranges::generate(batch, [&] { return workload.next(); });
        seconds += seconds_of([&] { commit(batch, workload.time()); });
    }
    return seconds;
}

/// FOLDER
Properties zones(const Words& words) {
    Store store = open_store(words.at(0));
    const std::vector<Asset> all = Workload::zones();
    store.write([&] {
        for (const Asset& zone : all) {
            store.assets().save(zone, {now(), "benchmark"});
        }
    });
    return {{"zones", static_cast<std::int64_t>(all.size())}};
}

/// Commits the next fixes of the workload as a server does, and returns the seconds from the first decoding
/// to the last sync of each turn. Making the messages is not timed, and nothing runs meanwhile.
double feed_batches(Pipeline& pipeline, Workload& workload, std::size_t fixes, std::size_t batch_size) {
    Decoder decoder;
    std::vector<Batch> all(batches_a_turn);
    BatchCommitter committer(pipeline, now);
    double seconds = 0;
    for (std::size_t left = fixes / batch_size; left > 0;) {
        const std::span batches = std::span(all).first(std::min(left, all.size()));
        left -= batches.size();
        for (Batch& batch : batches) {
            batch.messages.resize(batch_size);
            std::ranges::generate(batch.messages, [&] { return workload.next(); });
            batch.arrival = {workload.time()};
            batch.is_committed = false;
        }
        seconds += seconds_of([&] {
            for (Batch& batch : batches) {
                batch.decode(decoder);
                committer.add(batch);
            }
            committer.finish();
        });
    }
    return seconds;
}

/// The listener makes a PostGIS store keep its log for other nodes.
std::unique_ptr<Pipeline> open_pipeline(const std::string& store) {
    return std::make_unique<Pipeline>(open_store(store), Standards(), Rules{.most_unregistered = 1e6},
                                      [](auto&&...) {});
}

/// STORE FIXES [unsealed|sealed [UNITS]]
Properties ingest(const Words& words) {
    const std::unique_ptr<Pipeline> opened = open_pipeline(words.at(0));
    Pipeline& pipeline = *opened;
    Workload workload(words.size() > 3 ? std::stoul(words[3]) : Workload::usual_units);
    double seconds = feed_batches(pipeline, workload, std::stoul(words.at(1)), fixes_a_commit);
    if (words.size() < 3 || words[2] == "sealed") {
        seconds += seconds_of([&] {
            pipeline.commit(now(), [](IngestTransaction& transaction) { transaction.store().seal_all(); });
        });
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const IngestCounters counters = pipeline.counters();
    return {{"seconds", seconds},
            {"trusted", static_cast<std::int64_t>(counters.stored - counters.suspect)},
            {"peak_mb", static_cast<double>(usage.ru_maxrss) * 1024 / 1e6}};
}

/// URL FIXES NODES BATCH. The units are divided among the nodes, which store their fixes at the same time.
/// The first fix of each unit is not timed, because adding a unit happens once and needs the exclusive lock.
Properties nodes(const Words& words) {
    const std::size_t count = std::stoul(words.at(2));
    const std::size_t batch_size = std::stoul(words.at(3));
    std::vector<std::vector<Batch>> backlogs(count);
    Workload workload;
    for (std::size_t index = 0, fixes = std::stoul(words.at(1)); index < fixes; ++index) {
        std::vector<Batch>& backlog = backlogs[index % Workload::usual_units * count / Workload::usual_units];
        if (backlog.empty() || backlog.back().messages.size() == batch_size) {
            backlog.emplace_back();
        }
        backlog.back().messages.push_back(workload.next());
        backlog.back().arrival = {workload.time()};
    }
    const auto drain = [&](Pipeline& pipeline, std::span<Batch> backlog) {
        BatchCommitter committer(pipeline, now);
        Decoder decoder;
        std::vector<Batch> turn(batches_a_turn);
        for (std::size_t index = 0; index < backlog.size(); ++index) {
            if (index % turn.size() == 0) {
                committer.finish();
            }
            Batch& batch = turn[index % turn.size()];
            batch = {std::move(backlog[index].messages), std::move(batch.decoded), backlog[index].arrival};
            batch.decode(decoder);
            committer.add(batch);
        }
        committer.finish();
        const IngestCounters counters = pipeline.counters();
        return static_cast<std::int64_t>(counters.stored - counters.suspect);
    };
    const std::size_t first_batches = Workload::usual_units / count / batch_size;
    std::vector<std::unique_ptr<Pipeline>> pipelines;
    for (std::vector<Batch>& backlog : backlogs) {
        pipelines.push_back(open_pipeline(words.at(0)));
        drain(*pipelines.back(), std::span(backlog).first(first_batches));
    }
    std::int64_t trusted = 0;
    const double seconds = seconds_of([&] {
        std::vector<std::future<std::int64_t>> running;
        running.reserve(count);
        for (std::size_t node = 0; node < count; ++node) {
            running.push_back(std::async(std::launch::async, drain, std::ref(*pipelines[node]),
                                         std::span(backlogs[node]).subspan(first_batches)));
        }
        for (std::future<std::int64_t>& node : running) {
            trusted += node.get();
        }
    });
    return {{"seconds", seconds}, {"trusted", trusted}};
}

/// FILE FIXES. The baseline: a SpatiaLite row for each fix, with an R-tree.
Properties rows(const Words& words) {
    Sqlite database(words.at(0), true);
    database.load_spatialite();
    database.run_script(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -24000;"
        "SELECT InitSpatialMetaData(1, 'WGS84');"
        "CREATE TABLE positions (id INTEGER PRIMARY KEY, code TEXT, time_ms BIGINT, speed REAL, heading "
        "REAL);"
        "SELECT AddGeometryColumn('positions', 'geom', 4326, 'POINT', 'XY');"
        "SELECT CreateSpatialIndex('positions', 'geom');");
    Decoder decoder;
    Decoded decoded;
    return {{"seconds", feed(std::stoul(words.at(1)), [&](const std::vector<Message>& batch, Time received) {
                 database.run("BEGIN");
                 for (const Message& message : batch) {
                     decoder.decode(message.topic, message.payload, received, decoded);
                     const Report& fix = decoded.reports.at(0);
                     database.run("INSERT INTO positions VALUES (NULL, ?, ?, ?, ?, ?)", fix.id, fix.time,
                                  fix.speed_kmh, fix.heading, Blob{to_blob(*fix.position)});
                 }
                 database.run("COMMIT");
             })}};
}

/// URL FIXES. The baseline: one prepared INSERT of a thousand PostGIS points for each commit, with a GiST
/// index.
Properties points(const Words& words) {
    Postgres database(words.at(0));
    database.run_script(
        "CREATE TABLE positions (code TEXT, time_ms BIGINT, speed FLOAT8, heading FLOAT8, geom "
        "geometry(Point, 4326));"
        "CREATE INDEX ON positions USING gist (geom)");
    const std::string insert = "INSERT INTO positions VALUES " +
                               join(std::vector<std::string>(fixes_a_commit, "(?, ?, ?, ?, ?)"), ",");
    Decoder decoder;
    Decoded decoded;
    return {{"seconds", feed(std::stoul(words.at(1)), [&](const std::vector<Message>& batch, Time received) {
                 Query rows = database.query(insert);
                 for (const Message& message : batch) {
                     decoder.decode(message.topic, message.payload, received, decoded);
                     const Report& fix = decoded.reports.at(0);
                     rows.bind(fix.id);
                     rows.bind(fix.time);
                     rows.bind(fix.speed_kmh);
                     rows.bind(fix.heading);
                     rows.bind(Blob{database.encode(*fix.position)});
                 }
                 rows.next();
             })}};
}

/// FOLDER. The median time to answer, from opening the store to the last byte of GeoJSON.
Properties query(const Words& words) {
    const Standards standards;
    const Rules rules;
    Properties results;
    const auto measure = [&](const std::string& name, const std::function<Selection(std::size_t)>& select) {
        std::vector<double> times;
        std::int64_t features = 0;
        for (std::size_t turn = 0; turn < 100; ++turn) {
            times.push_back(seconds_of([&] {
                Store store = open_store(words.at(0));
                GeoJsonWriter writer(
                    [&](std::string_view text) { features += std::ranges::count(text, '\n'); });
                write_layer(find_layer("positions"), {store, standards, rules, now()}, {select(turn)},
                            writer);
            }));
            features -= 2;
        }
        std::ranges::sort(times);
        results.insert(results.end(),
                       {{name + "_ms", times[times.size() / 2] * 1000}, {name + "_features", features}});
    };
    const Workload workload;
    const Time start = Workload::first_time();
    measure("unit_day", [&](std::size_t turn) {
        return Selection{
            {workload.code(turn * 97)}, {}, {start - std::chrono::hours(8), start + std::chrono::hours(16)}};
    });
    measure("box_hour", [&](std::size_t turn) {
        return Selection{{}, Workload::town(turn), {start, start + std::chrono::hours(1)}};
    });
    return results;
}

/// URL FIXES
Properties publish(const Words& words) {
    Publisher publisher(parse_broker_url(words.at(0)));
    Workload workload;
    for (std::size_t left = std::stoul(words.at(1)); left > 0; --left) {
        Message message = workload.next();
        publisher.publish(std::move(message.topic), std::move(message.payload));
    }
    publisher.finish();
    return {{"acknowledged", static_cast<std::int64_t>(publisher.acknowledged())}};
}

/// URL FIXES SESSION. The baseline: Didban's own subscriber, which acknowledges in bulk, storing nothing.
Properties subscribe(const Words& words) {
    Subscriber subscriber(parse_broker_url(words.at(0)), words.at(2), {"avl/+/position"});
    std::size_t received = 0;
    for (std::vector<Message> batch; !subscriber.subscribed() || received < std::stoul(words.at(1));
         batch.clear()) {
        subscriber.receive(batch, Duration(100));
        subscriber.acknowledge();
        received += batch.size();
    }
    return {{"received", static_cast<std::int64_t>(received)}};
}

}  // namespace
}  // namespace didban::bench

int main(int argc, char** argv) {
    using namespace didban::bench;
    try {
        const std::map<std::string, didban::Properties (*)(const Words&)> steps{
            {"zones", zones}, {"ingest", ingest}, {"rows", rows},       {"points", points},
            {"nodes", nodes}, {"query", query},   {"publish", publish}, {"subscribe", subscribe}};
        const Words words(argv, argv + argc);
        std::puts(didban::to_json(steps.at(words.at(1))({words.begin() + 2, words.end()})).c_str());
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
