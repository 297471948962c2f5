// Makes the history and the messages of centre_day.py. Times are seconds since 1970.
//
//     bench_centre_day history STORE UNITS FROM TO    stores a period
//     bench_centre_day backlog URL UNITS FROM TO      publishes a period as fast as possible
//     bench_centre_day live URL UNITS FROM TO         publishes a period as it passes
#include <algorithm>
#include <cstdio>

#include "centre.hpp"
#include "fleet/rules.hpp"
#include "mqtt/publisher.hpp"
#include "store/history/history_reader.hpp"
#include "store/store.hpp"

namespace didban::bench {
namespace {

using namespace std::chrono_literals;

class HistoryWriter {
public:
    HistoryWriter(const std::string& address, std::size_t units)
        : store_(address, store::Store::Missing::create, fleet::Rules().track_gap) {
        store_.write([&] {
            for (std::size_t unit = 0; unit < units; ++unit) {
                register_unit(unit);
            }
        });
    }

    /// A server rewrites a segment until it has 48 fixes, which takes a parked unit most of an hour. Sealing
    /// once an hour gives about the same segments with much less work.
    std::size_t write(Period period) {
        for (Time from = period.from; from <= period.to;) {
            store_.write([&] {
                for (int hour = 0; hour < 6 && from <= period.to; ++hour, from += 1h) {
                    for (std::size_t unit = 0; unit < ids_.size(); ++unit) {
                        write_unit(unit, {from, std::min<Time>(from + 1h - 1ms, period.to)});
                    }
                    store_.seal_all();
                }
            });
        }
        return fixes_;
    }

private:
    void register_unit(std::size_t unit) {
        const registry::Stamp stamp{clock_now(), "benchmark"};
        const std::string code = centre::unit_code(unit);
        store_.assets().save(
            {registry::AssetLayer::stations, centre::station_code(unit), centre::station_of(unit)}, stamp);
        store_.assets().save({registry::AssetLayer::units,
                              code,
                              {},
                              {{"station", centre::station_code(unit)}, {"roles", "fire"}}},
                             stamp);
        ids_.push_back(store_.history().unit_id(code).value());
    }

    void write_unit(std::size_t unit, Period period) {
        for (const fleet::Fix& fix : centre::fixes(unit, period)) {
            store_.fleet_repository().record({ids_[unit], fix, true, true}, fix.time);
            ++fixes_;
        }
        // A mission is stored in the hour in which its unit is back.
        const Duration length = Mission().returned() - Mission().called;
        for (const Mission& mission : centre::missions(unit, {period.from - length, period.to - length})) {
            write_incident(unit, mission);
            write_statuses(unit, mission);
        }
    }

    void write_incident(std::size_t unit, const Mission& mission) {
        const dispatch::Incident incident{
            .call = {"vehicle", mission.scene}, .called = mission.called, .closed = mission.cleared()};
        dispatch::Assignment sent{.incident = store_.incidents().add(incident, {}, mission.called),
                                  .unit = ids_[unit],
                                  .code = centre::unit_code(unit),
                                  .station = centre::station_code(unit),
                                  .role = "fire",
                                  .destination = mission.scene,
                                  .dispatched = mission.called};
        sent.steps[dispatch::Assignment::en_route] = mission.set_out();
        sent.steps[dispatch::Assignment::on_scene] = mission.arrived();
        sent.steps[dispatch::Assignment::clear] = mission.cleared();
        store_.incidents().save(sent);
        store_.incidents().add_log_entry(sent.incident, {mission.called, "benchmark", "call"});
        store_.fleet_repository().add_event({mission.set_out(),
                                             "left_base",
                                             sent.code,
                                             sent.station,
                                             false,
                                             {"از ایستگاه بیرون رفت", "left its station"},
                                             centre::station_of(unit)});
    }

    void write_statuses(std::size_t unit, const Mission& mission) {
        for (const auto& [time, status] : mission.statuses()) {
            fleet::StatusEntry entry;
            entry.time = time;
            entry.sent = time;
            entry.said = status;
            entry.status = status;
            entry.is_change = true;
            store_.fleet_repository().statuses().save(ids_[unit], entry);
        }
    }

    store::Store store_;
    std::vector<fleet::UnitId> ids_;
    std::size_t fixes_ = 0;
};

/// Publishes what the units send in the period. One fix in fifty arrives two minutes late.
void publish_period(mqtt::Publisher& publisher, std::size_t units, Period period) {
    constexpr Duration delay = 2min;
    const auto is_late = [](std::size_t unit, const fleet::Fix& fix) {
        return (static_cast<std::size_t>(epoch_ms(fix.time) / 10'000) / 6 + unit) % 50 == 0;
    };
    for (std::size_t unit = 0; unit < units; ++unit) {
        const std::string topic = "avl/" + centre::unit_code(unit);
        for (const Duration lateness : {Duration(0), delay}) {
            for (const fleet::Fix& fix :
                 centre::fixes(unit, {period.from - lateness, period.to - lateness})) {
                if (is_late(unit, fix) == (lateness == delay)) {
                    publisher.publish(
                        topic + "/position",
                        fmt::format(R"({{"time":"{}","lat":{:.7f},"lon":{:.7f},"speed":{},"heading":{}}})",
                                    to_rfc3339(fix.time), fix.position.lat.degrees(),
                                    fix.position.lon.degrees(), fix.speed_kmh.hundredths / 100,
                                    fix.heading.hundredths / 100));
                }
            }
        }
        for (const Mission& mission : centre::missions(unit, {period.from - 1h, period.to})) {
            for (const auto& [time, status] : mission.statuses()) {
                if (period.contains(time)) {
                    publisher.publish(topic + "/status", fmt::format(R"({{"time":"{}","status":"{}"}})",
                                                                     to_rfc3339(time), status));
                }
            }
        }
    }
}

std::size_t publish(const std::string& url, std::size_t units, Period period, bool is_live) {
    mqtt::Publisher publisher(mqtt::parse_broker_url(url));
    const Duration step = is_live ? 1s : 10s;
    for (Time from = period.from; from <= period.to; from += step) {
        while (is_live && clock_now() < from) {
            publisher.run_for(from - clock_now());
        }
        publish_period(publisher, units, {from, std::min<Time>(from + step - 1ms, period.to)});
    }
    publisher.finish();
    return publisher.acknowledged();
}

std::size_t run(const std::vector<std::string>& words) {
    const std::size_t units = std::stoul(words.at(3));
    const Period period{from_epoch_ms(std::stoll(words.at(4)) * 1000),
                        from_epoch_ms(std::stoll(words.at(5)) * 1000 - 1)};
    if (words.at(1) == "history") {
        return HistoryWriter(words.at(2), units).write(period);
    }
    return publish(words.at(2), units, period, words.at(1) == "live");
}

}  // namespace
}  // namespace didban::bench

int main(int argc, char** argv) {
    try {
        std::printf("%zu\n", didban::bench::run({argv, argv + argc}));
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
