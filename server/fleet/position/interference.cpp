#include "fleet/position/interference.hpp"

#include "fleet/position/quality.hpp"
#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;
using enum DisturbanceKind;

/// Spoofing: so many units jump this far, to within a radius of each other. Spoofers often circle.
constexpr std::size_t spoofed_units = 3;
constexpr double far_jump_m = 6000;
constexpr double spoofed_radius_m = 3000;
/// An area that has been quiet this long is over, and raises a new alert if it comes back.
constexpr Duration episode = 1h;
/// But its victims may have been switched off meanwhile, so it is remembered for longer.
constexpr Duration remembered = 24h;

/// Jamming: so many units, and at least half of those nearby, lose their fix within a short time.
constexpr std::size_t jammed_units = 5;
constexpr double jammed_radius_m = 15'000;
constexpr Duration jammed_window = 5min;

bool is_within(Position a, Position b, double metres) {
    constexpr double least_metres_an_e7 = 0.011;
    return std::abs(a.lat.e7 - b.lat.e7) * least_metres_an_e7 <= metres && rough_distance_m(a, b) <= metres;
}

Event spoofing_alert(Time time, Position centre) {
    return {time,
            "interference",
            "",
            "spoofing",
            true,
            {"احتمال فریب GPS: چند واحد ناگهان یک نقطهٔ دور را "
             "گزارش می‌کنند و در آخرین موقعیت معتبر خود "
             "نمایش داده می‌شوند",
             "GPS spoofing: several units suddenly report one far place, and are shown at their last trusted "
             "fix"},
            centre};
}

Event jamming_alert(Time time, Position centre, std::size_t units) {
    return {time,
            "interference",
            "",
            "jamming",
            true,
            {fmt::format("احتمال اختلال GPS: {} واحد در یک محدوده موقعیت خود را از دست "
                         "داده‌اند",
                         units),
             fmt::format("GPS jamming: {} units in one area have lost their fix", units)},
            centre};
}

}  // namespace

void Interference::touch(Disturbance& area, Time now) {
    if (now - area.period.to >= 1min) {
        area.period.to = now;
        changed_ = true;
    }
}

bool Interference::captures(Unit& unit, const Fix& fix, const std::optional<Fix>& reference, bool reachable,
                            const Arrival& arrival) {
    for (Disturbance& area : known_) {
        if (area.kind != spoofed_area || fix.time < area.period.from - episode ||
            !is_within(fix.position, area.position, spoofed_radius_m) ||
            (reference && is_within(reference->position, area.position, far_jump_m))) {
            continue;
        }
        const bool is_over = arrival.received - area.period.to > episode;
        if (reachable && !unit.is(condition::spoofed)) {
            // It may really have gone there, so it is only doubted while others are being spoofed.
            return !is_over;
        }
        if (arrival.is_news()) {
            if (is_over) {
                repository_.add_event(spoofing_alert(fix.time, area.position));
            }
            touch(area, arrival.received);
        }
        unit.set(condition::spoofed, true, repository_);
        return true;
    }
    return false;
}

void Interference::note_jump(const Unit& unit, const Fix& fix, const Arrival& arrival) {
    if (is_within(repository_.last_position(unit.id).marker->position, fix.position, far_jump_m)) {
        return;
    }
    const auto is_alike = [&](const Disturbance& jump) {
        return jump.kind == far_jump && std::chrono::abs(fix.time - jump.period.from) <= episode &&
               is_within(jump.position, fix.position, spoofed_radius_m);
    };
    const auto own = std::ranges::find(known_, unit.id, &Disturbance::unit);
    if (own != known_.end() && is_alike(*own)) {
        return;
    }
    (own != known_.end() ? *own : known_.emplace_back()) = {
        far_jump, unit.id, {fix.time, arrival.received}, fix.position};
    changed_ = true;

    std::vector<Disturbance> jumps;
    std::ranges::copy_if(known_, std::back_inserter(jumps), is_alike);
    if (jumps.size() >= spoofed_units) {
        std::erase_if(known_, is_alike);
        open_area(fix.position, jumps, fix, arrival);
    }
}

void Interference::open_area(Position centre, const std::vector<Disturbance>& jumps, const Fix& fix,
                             const Arrival& arrival) {
    // A spoofer that moves its false position takes the same units along; that is no new alert.
    const bool is_known = std::ranges::any_of(
        jumps, [&](const Disturbance& jump) { return directory_.unit(jump.unit).is(condition::spoofed); });
    if (!is_known && arrival.is_news()) {
        repository_.add_event(spoofing_alert(fix.time, centre));
    }
    known_.push_back({spoofed_area, 0, {fix.time, arrival.received}, centre});
    for (const Disturbance& jump : jumps) {
        take_back(jump, centre, arrival);
    }
}

void Interference::take_back(const Disturbance& jump, Position centre, const Arrival& arrival) {
    for (const Fix& fix : repository_.fixes(jump.unit, {jump.period.from - 2h, latest_time})) {
        if (fix.quality == Quality::outvoted) {
            regrade(jump.unit, fix, Quality::good, arrival, repository_);
        } else if (fix.time >= jump.period.from &&
                   (is_trusted(fix.quality) || fix.quality == Quality::jump) &&
                   is_within(fix.position, centre, far_jump_m)) {
            JournalEntry entry{jump.unit, fix, false, true};
            entry.fix.quality = Quality::interference;
            repository_.record(entry, arrival.received);
        }
    }
    repository_.rewind_marker(jump.unit);
    directory_.unit(jump.unit).set(condition::spoofed, true, repository_);
}

void Interference::note_trusted(Unit& unit, const Fix& fix) {
    unit.set(condition::spoofed, false, repository_);
    if (!is_suspect(repository_.last_position(unit.id).doubt)) {
        return;
    }
    // A unit that has come back was not captured; one that recovered to the far place may yet prove to be.
    changed_ |= std::erase_if(known_, [&](const Disturbance& jump) {
                    return jump.unit == unit.id && !is_within(jump.position, fix.position, far_jump_m);
                }) > 0;
}

void Interference::note_loss(const Unit& unit, const Arrival& arrival) {
    const Time now = arrival.received;
    const std::optional<Fix> last = repository_.last_position(unit.id).marker;
    if (!last || now - last->time > jammed_window) {
        return;
    }
    const auto is_near = [&](Position other) { return is_within(other, last->position, jammed_radius_m); };
    for (Disturbance& area : known_) {
        if (area.kind == jammed_area && is_within(area.position, last->position, 2 * jammed_radius_m)) {
            return touch(area, now);
        }
    }
    std::erase_if(losses_, [&](const Disturbance& loss) {
        return loss.unit == unit.id || now - loss.period.to > jammed_window ||
               !is_suspect(repository_.last_position(loss.unit).doubt);
    });
    losses_.push_back({jammed_area, unit.id, {now, now}, last->position});
    const auto lost =
        static_cast<std::size_t>(std::ranges::count_if(losses_, is_near, &Disturbance::position));
    if (lost < jammed_units) {
        return;
    }
    const auto nearby =
        static_cast<std::size_t>(std::ranges::count_if(directory_.units(), [&](const Unit& other) {
            const std::optional<Fix>& marker = repository_.last_position(other.id).marker;
            return marker && now - marker->time <= 2 * jammed_window && is_near(marker->position);
        }));
    if (2 * lost >= nearby) {
        known_.push_back({jammed_area, 0, {now, now}, last->position});
        changed_ = true;
        repository_.add_event(jamming_alert(now, last->position, lost));
    }
}

void Interference::save(Time now) {
    changed_ |= std::erase_if(known_, [&](const Disturbance& known) {
                    return now - known.period.to > (known.kind == spoofed_area ? remembered : episode);
                }) > 0;
    if (std::exchange(changed_, false)) {
        repository_.replace_disturbances(known_);
    }
}

}  // namespace didban::fleet
