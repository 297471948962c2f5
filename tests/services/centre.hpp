#pragma once

#include <map>

#include "geo/geodesy.hpp"
#include "layers/layer.hpp"
#include "services/ingest/pipeline.hpp"
#include "store/messages/reject_log.hpp"
#include "support/test_store.hpp"

namespace didban::test {

using namespace decode;
using namespace fleet;
using namespace layers;
using namespace mqtt;
using namespace registry;
using namespace services;
using namespace store;

using namespace std::chrono_literals;

/// Messages in and layers out, on a real store, with a clock that the test sets.
class Centre : public testing::Test {
protected:
    using Row = std::map<std::string, std::string>;

    const Position p = at(35.7, 51.4);
    Time now = utc("2026-01-05T08:00:00Z");
    Rules rules;

    Store open_store() { return place_.open(rules.track_gap); }

    Pipeline& pipeline() {
        return pipeline_ ? *pipeline_ : pipeline_.emplace(open_store(), standards_, rules);
    }
    void restart() { pipeline_.reset(); }

    void deliver(const Message& message, Arrival::Route route = Arrival::live) {
        pipeline().commit(now, [&](IngestTransaction& transaction) {
            transaction.take(message, decoder_, {now, route});
        });
    }

    void send(const std::string& topic, const std::string& payload) {
        deliver({topic, payload, payload.size()});
    }

    static std::string position_json(Position where, Time time, const std::string& more = "") {
        return fmt::format(R"({{"time":"{}","lat":{},"lon":{}{}}})", to_rfc3339(time), where.lat.degrees(),
                           where.lon.degrees(), more);
    }

    void report(const std::string& id, Position where, Time time, const std::string& more = "") {
        send("avl/" + id + "/position", position_json(where, time, more));
    }

    /// Lets time pass, then reports.
    void after(Duration wait, const std::string& id, Position where, const std::string& more = "") {
        now += wait;
        report(id, where, now, more);
    }

    void change(const std::function<void(AssetStore&, const Stamp&)>& work) {
        Store store = open_store();
        store.write([&] { work(store.assets(), {now, "test"}); });
    }

    void add(const Asset& asset) {
        change([&](AssetStore& assets, const Stamp& stamp) { assets.save(asset, stamp); });
    }

    void bind(const std::string& device, const std::string& unit, std::optional<Time> from = {}) {
        change([&](AssetStore& assets, const Stamp& stamp) {
            assets.bind(identify(device, standards_), unit, from, {}, stamp);
        });
    }

    /// The features as text, with a point's `lat` and `lon` among the properties.
    std::vector<Row> rows(const Layer& layer, const Parameters& filters = {}) {
        Store store = open_store();
        Collector collector;
        write_layer(layer, {store, standards_, rules, now}, parse_layer_query(filters, standards_),
                    collector);
        return collector.rows;
    }

    /// The named properties of each feature, joined by spaces; "-" stands for null.
    std::vector<std::string> show(const std::string& layer, const std::vector<std::string>& names,
                                  const Parameters& filters = {}) {
        std::vector<std::string> lines;
        for (Row& row : rows(find_layer(layer), filters)) {
            std::string& line = lines.emplace_back();
            for (const std::string& name : names) {
                line += (line.empty() ? "" : " ") + (row[name].empty() ? "-" : row[name]);
            }
        }
        return lines;
    }

    std::vector<Reject> rejects() { return open_store().reject_log().latest(5000); }

    const Parameters suspect_too{{"quality", "all"}};

private:
    struct Collector : FeatureSink {
        void begin(const LayerSchema& declared) override { schema = declared; }
        void share(std::span<const Value> values) override { shared = {values.begin(), values.end()}; }
        void finish() override {}

        void add(const Geometry& geometry, std::span<const Value> own) override {
            ASSERT_EQ(shared.size() + own.size(), schema.fields.size());
            Row& row = rows.emplace_back();
            for (std::size_t index = 0; index < schema.fields.size(); ++index) {
                row[schema.fields[index].name] =
                    to_text(index < shared.size() ? shared[index] : own[index - shared.size()]);
            }
            if (const auto* point = std::get_if<Position>(&geometry)) {
                row["lat"] = to_text(point->lat.degrees());
                row["lon"] = to_text(point->lon.degrees());
            }
        }

        LayerSchema schema;
        std::vector<Value> shared;
        std::vector<Row> rows;
    };

    TestStore place_;
    Standards standards_;
    Decoder decoder_;
    std::optional<Pipeline> pipeline_;
};

}  // namespace didban::test
