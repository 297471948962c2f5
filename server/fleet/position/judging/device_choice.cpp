#include "fleet/position/judging/device_choice.hpp"

#include <map>

#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// Clocks that differ by less than this are not corrected.
constexpr Duration clock_difference = 60s;

/// What one device has shown so far.
struct DeviceState {
    Fix first;
    std::optional<Fix> previous;
    Fix last;
    /// The fix at which it came to the place where it still is.
    Fix arrival;

    void add(const Fix& fix) {
        previous = std::exchange(last, fix);
        if (rough_distance_m(arrival.position, fix.position) > scatter_m) {
            arrival = fix;
        }
    }
    double speed_kmh() const {
        return std::max(last.speed_kmh.value().value_or(0), previous ? measured_kmh(*previous, last) : 0);
    }
    bool has_moved() const { return arrival.time != first.time; }
    bool is_standing() const { return speed_kmh() < driving_kmh; }
};

/// True if `device` drives away from a followed device that stays behind, as a vehicle does from a phone on a
/// desk.
bool drives_away(const DeviceState& device, const DeviceState& followed) {
    const double apart_m = rough_distance_m(device.last.position, followed.last.position);
    return !is_better_attached(followed.last, device.last) && followed.is_standing() &&
           !device.is_standing() && device.previous && apart_m > scatter_m &&
           apart_m > rough_distance_m(device.previous->position, followed.last.position);
}

/// Decides whether the unit changes to the device that has just given a fix, and notes whether that device is
/// somewhere else.
bool takes_over(UnitId id, const DeviceState& device, const DeviceState& followed, std::set<UnitId>& apart,
                const Rules& rules) {
    if (is_better_attached(device.last, followed.last)) {
        return true;
    }
    const Duration silence = device.last.time - followed.last.time;
    const bool is_beside = devices_agree(device.last, followed.last, 0);
    // A device that has not moved since the followed one was last heard did not go with it.
    const bool has_stayed =
        device.arrival.time <= followed.last.time + (device.has_moved() ? 0s : device_silence);
    // Further apart, the two may still be in one vehicle if their clocks differ, but only for as long as that
    // explains.
    const bool may_be_together =
        !apart.contains(id) && !(has_stayed && silence > device_silence) &&
        devices_agree(device.last, followed.last, std::max(device.speed_kmh(), followed.speed_kmh()));
    if (is_beside || may_be_together) {
        apart.erase(id);
        return silence > device_silence || drives_away(device, followed);
    }
    if (drives_away(device, followed) && (!apart.contains(id) || !followed.has_moved())) {
        return true;
    }
    if (silence <= device_silence || has_stayed) {
        apart.insert(id);
    }
    return !apart.contains(id) || (silence > rules.track_gap && !device.is_standing());
}

}  // namespace

bool devices_agree(const Fix& one, const Fix& other, double speed_kmh) {
    const Duration elapsed =
        std::min<Duration>(std::chrono::abs(one.time - other.time), device_silence) + clock_difference;
    const double accuracy_m = one.accuracy_m.value().value_or(0) + other.accuracy_m.value().value_or(0);
    return rough_distance_m(one.position, other.position) <=
           2 * scatter_m + accuracy_m + speed_kmh / 3.6 * to_seconds(elapsed);
}

DeviceChoice choose_devices(std::span<Fix> fixes, DeviceChoice start, Mobility mobility, const Rules& rules) {
    DeviceChoice choice = std::move(start);
    std::map<UnitId, DeviceState> devices;
    for (Fix& fix : fixes) {
        if (fix.quality == Quality::manual) {
            // The dispatcher knows better than any of them, so the next device to fit that place is followed.
            devices.clear();
            choice.apart.clear();
        }
        if (!is_trusted(fix.quality)) {
            continue;
        }
        const auto [entry, is_new] =
            devices.try_emplace(fix.source, DeviceState{fix, std::nullopt, fix, fix});
        if (!is_new) {
            entry->second.add(fix);
        }

        const auto followed = devices.find(choice.followed);
        if (followed != devices.end() && followed != entry) {
            if (!takes_over(fix.source, entry->second, followed->second, choice.apart, rules)) {
                fix.quality = Quality::other_device;
                continue;
            }
            const Fix& left = followed->second.last;
            if (!devices_agree(left, fix, entry->second.speed_kmh()) &&
                (choice.apart.contains(fix.source) ||
                 grade_hop(nullptr, left, fix, mobility, rules) == Hop::impossible)) {
                fix.quality = Quality::recovered;
            }
        }
        choice.followed = fix.source;
        choice.apart.erase(fix.source);
    }
    return choice;
}

}  // namespace didban::fleet
