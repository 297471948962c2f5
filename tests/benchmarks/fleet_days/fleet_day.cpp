#include "fleet_day.hpp"

#include <algorithm>

namespace didban::bench {
namespace {

enum class InTunnel { silent, no_fix, repeats_with_speed, repeats_standing };

struct Outage {
    int start = 0;
    int end = 0;
    bool sends_newest_first = false;
};

/// The habits and the faults of one tracker.
struct Tracker {
    int driving_interval_s = 10;
    int parked_interval_s = 30;
    double noise_m = 5;
    bool has_speed = true;
    bool sleeps = false;
    bool stays_on_desk = false;
    int clock_ahead_s = 0;
    InTunnel in_tunnel = InTunnel::silent;
    std::vector<Outage> outages;

    const Outage* outage_at(int second) const {
        const auto found = std::ranges::find_if(
            outages, [&](const Outage& outage) { return outage.start <= second && second < outage.end; });
        return found == outages.end() ? nullptr : &*found;
    }
};

Tracker make_tracker(Random& random, bool is_phone) {
    Tracker tracker{5 * random.whole(1, 2), 10 * random.whole(1, 3), random.between(2, 8),
                    !random.chance(0.15), random.chance(0.3)};
    const double habit = random.between(0, 1);
    if (habit > 0.9) {
        tracker.in_tunnel = InTunnel::repeats_standing;
    } else if (habit > 0.65) {
        tracker.in_tunnel = InTunnel::repeats_with_speed;
    } else if (habit > 0.3) {
        tracker.in_tunnel = InTunnel::no_fix;
    }
    if (is_phone) {
        tracker.stays_on_desk = random.chance(0.3);
        tracker.clock_ahead_s = random.chance(0.15) ? 12'600 : random.whole(-15, 15);
    } else if (random.chance(0.1)) {
        tracker.clock_ahead_s = random.whole(-600, 600);
    }
    for (int count = random.whole(0, 2); count > 0; --count) {
        const int start = random.whole(0, day_s - 4000);
        tracker.outages.push_back({start, start + random.whole(300, 3600), random.chance(0.5)});
    }
    return tracker;
}

/// A tracker that sleeps does so after five minutes at one spot.
bool is_asleep(const Tracker& tracker, const Vehicle& vehicle, int second) {
    return tracker.sleeps && second > 300 &&
           (tracker.stays_on_desk ||
            vehicle.moments[second].point.metres_to(vehicle.moments[second - 300].point) == 0);
}

/// Turns what a vehicle does into what its receiver says.
class Receiver {
public:
    Receiver(const Tracker& tracker, const Vehicle& vehicle, const Spoofing* spoofing, Random& random)
        : tracker_(tracker), vehicle_(vehicle), spoofing_(spoofing), random_(random) {}

    /// Returns nothing if the tracker stays silent at that second.
    std::optional<Transmission> report(int second) {
        const Moment truth = tracker_.stays_on_desk ? Moment{vehicle_.station} : vehicle_.moments[second];
        const bool is_sleeping = is_asleep(tracker_, vehicle_, second);
        int interval_s = truth.metres_a_second > 0 ? tracker_.driving_interval_s : tracker_.parked_interval_s;
        if (is_sleeping) {
            interval_s = 600;
        }
        if (second - last_second_ < interval_s) {
            return std::nullopt;
        }
        last_second_ = second;
        if (is_sleeping) {
            is_cold_ = true;
            return Transmission{.is_heartbeat = true};
        }
        if (truth.is_in_tunnel) {
            return report_in_tunnel();
        }
        last_ = measure(seen_at(second, truth));
        return last_;
    }

private:
    std::optional<Transmission> report_in_tunnel() {
        if (tracker_.in_tunnel == InTunnel::silent) {
            return std::nullopt;
        }
        if (tracker_.in_tunnel == InTunnel::repeats_standing && last_.speed_kmh) {
            last_.speed_kmh = 0;
        }
        return tracker_.in_tunnel == InTunnel::no_fix ? Transmission() : last_;
    }

    /// Returns where the receiver believes itself to be, before its noise.
    Moment seen_at(int second, const Moment& truth) {
        if (spoofing_ != nullptr && second >= spoofing_->start && second < spoofing_->end) {
            const double speed = spoofing_->circle_m > 0 ? 10 : 0;
            return {spoofing_->place.moved(spoofing_->circle_m,
                                           second * speed / std::max(spoofing_->circle_m, 1.0)),
                    speed};
        }
        const bool is_cold_start = std::exchange(is_cold_, false) && random_.chance(0.3);
        if (is_cold_start) {
            return {truth.point.moved(random_.chance(0.7) ? random_.between(500, 3000) : 20'000,
                                      random_.between(0, 7))};
        }
        // A reflection from a building throws a single fix far off.
        return random_.chance(0.0005)
                   ? Moment{truth.point.moved(random_.between(250, 800), random_.between(0, 7)),
                            truth.metres_a_second}
                   : truth;
    }

    Transmission measure(const Moment& seen) {
        // A receiver's error wanders, and is not drawn anew for each fix.
        for (double* error : {&error_.east, &error_.north}) {
            *error = 0.8 * *error + random_.normal(0.6 * tracker_.noise_m);
        }
        Transmission fix{
            .position = Point{seen.point.east + error_.east, seen.point.north + error_.north}.position()};
        if (tracker_.has_speed) {
            const double standing_kmh = random_.chance(0.1) ? random_.between(1, 8) : 0;
            fix.speed_kmh = seen.metres_a_second > 0
                                ? std::abs(seen.metres_a_second * 3.6 + random_.normal(1))
                                : standing_kmh;
        }
        return fix;
    }

    const Tracker& tracker_;
    const Vehicle& vehicle_;
    const Spoofing* spoofing_;
    Random& random_;
    int last_second_ = random_.whole(-30, 0);
    bool is_cold_ = true;
    Point error_;
    Transmission last_;
};

void transmit(std::size_t device, const Tracker& tracker, FleetDay& day, Random& random) {
    const std::size_t vehicle = day.devices[device];
    const bool is_victim = day.spoofing && std::ranges::count(day.spoofing->victims, vehicle) > 0;
    Receiver receiver(tracker, day.vehicles[vehicle], is_victim ? &*day.spoofing : nullptr, random);
    for (int second = 0; second < day_s; ++second) {
        std::optional<Transmission> report = receiver.report(second);
        if (!report) {
            continue;
        }
        report->device = device;
        report->sent_time = second + tracker.clock_ahead_s + (random.chance(0.0001) ? 180 : 0);
        report->arrival = second + random.whole(0, 2);
        if (const Outage* outage = tracker.outage_at(second)) {
            // A backlog goes out sixty times as fast as it was made.
            report->arrival =
                outage->end +
                (outage->sends_newest_first ? outage->end - second : second - outage->start) / 60;
        }
        day.transmissions.push_back(*report);
        if (random.chance(0.01)) {
            report->arrival += random.whole(1, 120);
            day.transmissions.push_back(*report);
        }
    }
}

/// The victims are the vehicles nearest to one of them, among those whose main tracker is awake and in
/// coverage.
Spoofing make_spoofing(const FleetDay& day, const std::vector<Tracker>& trackers, Random& random) {
    Spoofing spoofing{.start = random.whole(3600, day_s - 7200),
                      .circle_m = random.chance(0.3) ? random.between(50, 300) : 0,
                      .is_near = random.chance(0.5)};
    spoofing.end = spoofing.start + random.whole(600, 2400);
    for (std::size_t vehicle = 0; vehicle < day.vehicles.size(); ++vehicle) {
        const Tracker& tracker = trackers[vehicle];
        const auto can_report = [&](int second) {
            return !is_asleep(tracker, day.vehicles[vehicle], second) && tracker.outage_at(second) == nullptr;
        };
        if (can_report(spoofing.start) && can_report(spoofing.start + 60)) {
            spoofing.victims.push_back(vehicle);
        }
    }
    const auto place_of = [&](std::size_t vehicle) {
        return day.vehicles[vehicle].moments[spoofing.start].point;
    };
    const Point source =
        place_of(spoofing.victims.at(random.whole(0, static_cast<int>(spoofing.victims.size()) - 1)));
    std::ranges::stable_sort(spoofing.victims, {},
                             [&](std::size_t vehicle) { return place_of(vehicle).metres_to(source); });
    spoofing.victims.resize(std::min<std::size_t>(spoofing.victims.size(), random.whole(3, 8)));
    const double metres = spoofing.is_near ? random.between(1000, 6000) : random.between(10'000, 400'000);
    spoofing.place = source.moved(metres, random.between(0, 7));
    return spoofing;
}

}  // namespace

FleetDay make_fleet_day(std::uint64_t seed) {
    Random random(seed);
    FleetDay day{.vehicles = make_vehicles(random)};
    std::vector<Tracker> trackers;
    for (const bool is_phone : {false, true}) {
        for (std::size_t vehicle = 0; vehicle < day.vehicles.size(); ++vehicle) {
            if (!is_phone || random.chance(0.2)) {
                day.devices.push_back(vehicle);
                trackers.push_back(make_tracker(random, is_phone));
            }
        }
    }
    if (seed % 2 == 1) {
        day.spoofing = make_spoofing(day, trackers, random);
    }
    for (std::size_t device = 0; device < trackers.size(); ++device) {
        transmit(device, trackers[device], day, random);
    }
    std::ranges::stable_sort(day.transmissions, {}, &Transmission::arrival);
    return day;
}

}  // namespace didban::bench
