#include "tracking.hpp"

#include <unistd.h>

#include <filesystem>

#include "fleet/fleet.hpp"
#include "fleet/position/track.hpp"
#include "store/history/history_reader.hpp"
#include "store/store.hpp"

namespace didban::bench {
namespace {

using namespace fleet;
using namespace registry;
using namespace store;

Time time_at(int second) {
    return *parse_rfc3339("2026-01-05T00:00:00Z") + std::chrono::seconds(second);
}

std::string code_of(std::size_t vehicle) {
    return fmt::format("M-6{:02}{}", vehicle / 4 + 1, vehicle % 4 + 1);
}

void register_fleet(const FleetDay& day, const Standards& standards, AssetStore& assets) {
    for (std::size_t vehicle = 0; vehicle < day.vehicles.size(); ++vehicle) {
        assets.save(
            {AssetLayer::stations, code_of(vehicle).substr(0, 5), day.vehicles[vehicle].station.position()},
            {});
        assets.save({AssetLayer::units, code_of(vehicle)}, {});
    }
    for (std::size_t device = 0; device < day.devices.size(); ++device) {
        assets.bind(identify(fmt::format("device-{}", device), standards), code_of(day.devices[device]), {},
                    {}, {});
    }
}

/// Adds up the lines as the tracks layer does.
double track_metres(const std::vector<Fix>& fixes, const Rules& rules) {
    Odometer odometer;
    std::optional<Fix> last;
    double metres = 0;
    for (const Fix& fix : fixes) {
        if (is_trusted(fix.quality)) {
            if (last && !joins(*last, fix, rules.track_gap)) {
                odometer = {};
            }
            metres += odometer.advance(fix);
            last = fix;
        }
    }
    return metres;
}

void play(const FleetDay& day, const Standards& standards, const Rules& rules, Store& store,
          const std::function<void(int, std::size_t, const Marker&)>& look, DayResult& result) {
    FleetRepository& repository = store.fleet_repository();
    Fleet fleet(repository, store.assets(), standards, rules);
    std::vector<UnitId> ids;
    ids.reserve(day.vehicles.size());
    for (std::size_t vehicle = 0; vehicle < day.vehicles.size(); ++vehicle) {
        ids.push_back(fleet.find(code_of(vehicle), {})->id);
    }

    const Time start = time_at(0);
    std::int64_t last_event = 0;
    auto next = day.transmissions.begin();
    for (int second = 0; next != day.transmissions.end(); ++second) {
        const Time now = start + std::chrono::seconds(second);
        for (; next != day.transmissions.end() && next->arrival <= second; ++next) {
            decode::Report report{fmt::format("device-{}", next->device),
                                  start + std::chrono::seconds(next->sent_time), next->position,
                                  next->speed_kmh};
            report.is_heartbeat = next->is_heartbeat;
            fleet.take(report, {now});
        }
        fleet.settle(now);
        if (second % 5 != 0 || second >= day_s) {
            continue;
        }
        for (const Event& event : store.history().latest_events(last_event, 1000)) {
            last_event = event.id;
            if (event.kind == "interference") {
                result.alerts.push_back(second);
            }
        }
        for (std::size_t vehicle = 0; vehicle < ids.size(); ++vehicle) {
            const LastPosition& last = repository.last_position(ids[vehicle]);
            if (last.marker) {
                look(second, vehicle,
                     {last.marker->position, to_seconds(now - last.marker->time), !is_suspect(last.doubt),
                      now - last.marker->time > rules.stale_after});
            }
        }
    }
    for (const UnitId id : ids) {
        result.metres.push_back(track_metres(repository.fixes(id, {}), rules));
    }
}

}  // namespace

DayResult track_day(const FleetDay& day, const std::function<void(int, std::size_t, const Marker&)>& look) {
    const auto folder = std::filesystem::temp_directory_path() / fmt::format("didban-fleet-day-{}", getpid());
    std::filesystem::create_directory(folder);
    const Standards standards;
    const Rules rules;
    DayResult result;
    {
        Store store(folder / "didban.sqlite", Store::Missing::create, rules.track_gap);
        store.write([&] { register_fleet(day, standards, store.assets()); });
        store.write([&] { play(day, standards, rules, store, look, result); });
    }
    std::filesystem::remove_all(folder);
    return result;
}

}  // namespace didban::bench
