#include "fleet/position/interference/interference.hpp"

#include "fleet/events/distinct_event.hpp"
#include "fleet/position/judging/fix_sequence.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;
using enum DisturbanceKind;

/// The victims of a spoofer may be switched off for hours, so its place is remembered for longer than an
/// episode.
constexpr Duration remembered = 24h;

/// Units that were further than this from each other were apart.
constexpr double apart_m = 300;

/// A receiver may start with the position at which it was switched off, which is rarely further away than
/// this.
constexpr double farthest_cached_m = 100'000;

/// Spoofing takes three strong pieces of evidence, five weak ones, or a mix of the same weight.
constexpr int strong_weight = 5;
constexpr int weak_weight = 3;
constexpr int spoofing_weight = 15;

/// Jamming is this many units, and at least half of those nearby, losing their fix within a short time.
constexpr std::size_t jammed_units = 5;
constexpr double jammed_radius_m = 15'000;
constexpr Duration jammed_window = 5min;

/// Returns how much one jump of the group says for spoofing. Units that were together may share an honest
/// cause, such as a tunnel or a cached position, so more is asked of them.
int weight_of(const Disturbance& jump, const std::vector<Disturbance>& group) {
    const JumpEvidence& evidence = jump.evidence;
    const bool was_apart = std::ranges::any_of(group, [&](const Disturbance& other) {
        return rough_distance_m(evidence.origin, other.evidence.origin) > apart_m;
    });
    if ((was_apart && evidence.origin_fixes > 1) ||
        (evidence.is_impossible && evidence.origin_fixes > static_cast<int>(most_weak_fixes))) {
        return strong_weight;
    }
    const bool is_far = rough_distance_m(evidence.origin, jump.position) > farthest_cached_m;
    return evidence.is_impossible && (was_apart || is_far) ? weak_weight : 0;
}

bool shows_spoofing(const std::vector<Disturbance>& group) {
    int weight = 0;
    bool has_lasted = false;
    for (const Disturbance& jump : group) {
        weight += weight_of(jump, group);
        has_lasted |= jump.evidence.has_lasted;
    }
    return has_lasted && weight >= spoofing_weight;
}

Event spoofing_alert(Time time, Position centre) {
    return {time,
            "interference",
            "",
            "spoofing",
            true,
            {"احتمال فریب جی‌پی‌اس: چند واحد ناگهان یک نقطه را "
             "گزارش می‌کنند و در آخرین موقعیت معتبر خود "
             "نمایش داده می‌شوند",
             "GPS spoofing: several units suddenly report one place, and are shown at their last trusted "
             "fix"},
            centre};
}

/// Two places may be spoofed in the same second.
void add_spoofing_alert(Time time, Position centre, FleetRepository& repository) {
    add_distinct_event(spoofing_alert(time, centre), repository);
}

Event jamming_alert(Time time, Position centre, std::size_t units) {
    return {time,
            "interference",
            "",
            "jamming",
            true,
            {fmt::format("احتمال اختلال جی‌پی‌اس: "
                         "{} واحد در یک محدوده موقعیت خود را از دست دادند",
                         units),
             fmt::format("GPS jamming: {} units in one area have lost their fix", units)},
            centre};
}

}  // namespace

std::vector<Disturbance> Interference::areas() const {
    std::vector<Disturbance> areas;
    std::ranges::copy_if(known_, std::back_inserter(areas), [](const Disturbance& known) {
        return known.kind == spoofed_area || known.kind == dismissed_area;
    });
    return areas;
}

void Interference::keep_alive(Disturbance& area, Time now) {
    // Storing every fix's time would rewrite the table in each commit.
    if (now - area.period.to >= 1min) {
        area.period.to = now;
        changed_ = true;
    }
}

bool Interference::is_still_there(const Disturbance& jump) {
    const std::optional<Fix>& marker = repository_.last_position(jump.unit).marker;
    return !marker || marker->time < jump.period.from || jump.is_near(marker->position);
}

std::vector<Disturbance> Interference::note_jump(const Unit& unit, std::optional<Disturbance> landing,
                                                 std::optional<Position> station, const Arrival& arrival) {
    const auto own = std::ranges::find_if(
        known_, [&](const Disturbance& known) { return known.kind == jump && known.unit == unit.id; });
    if (own != known_.end()) {
        if (landing && own->period.from == landing->period.from && own->evidence == landing->evidence) {
            return to_weigh_again_.erase(unit.id) > 0 ? weigh_jump(Disturbance(*own), arrival)
                                                      : std::vector<Disturbance>();
        }
        known_.erase(own);
        changed_ = true;
    }
    // Units that turn up at their own station have come from a false position, and not gone to one.
    if (!landing || (station && rough_distance_m(*station, landing->position) <= apart_m)) {
        return {};
    }
    landing->unit = unit.id;
    landing->period.to = arrival.received;
    known_.push_back(*landing);
    changed_ = true;
    return weigh_jump(*landing, arrival);
}

std::vector<Disturbance> Interference::weigh_jump(const Disturbance& landing, const Arrival& arrival) {
    const auto is_alike = [&](const Disturbance& other) {
        return other.kind == jump && other.evidence.origin_fixes > 0 &&
               std::chrono::abs(other.period.from - landing.period.from) <= jump_coincidence &&
               other.holds(landing.position) && landing.holds(other.position) && is_still_there(other);
    };
    std::vector<Disturbance> group;
    std::ranges::copy_if(known_, std::back_inserter(group), is_alike);
    if (!shows_spoofing(group)) {
        return {};
    }
    std::erase_if(known_, is_alike);
    changed_ = true;

    Disturbance area{spoofed_area, 0, landing.period, landing.position, landing.radius_m};
    bool has_moved = false;
    for (const Disturbance& member : group) {
        area.period.from = std::min(area.period.from, member.period.from);
        area.radius_m = std::min(area.radius_m, member.radius_m);
        has_moved |= directory_.unit(member.unit).is(condition::spoofed);
    }
    // A spoofer that moves its false position takes the same units along, which is no new alert.
    if (!has_moved && arrival.is_news()) {
        add_spoofing_alert(landing.period.from, area.position, repository_);
    }
    for (const Disturbance& member : group) {
        area.radius_m = std::max(area.radius_m, rough_distance_m(area.position, member.position) + scatter_m);
    }
    known_.push_back(area);
    return group;
}

bool Interference::note_spoofed_fix(const Unit& unit, const Fix& fix, const Arrival& arrival) {
    const auto area = std::ranges::find_if(known_, [&](const Disturbance& known) {
        return known.kind == spoofed_area && known.is_near(fix.position);
    });
    if (area == known_.end()) {
        return false;
    }
    if (arrival.is_news() && fix.time - area->period.to > interference_episode) {
        add_spoofing_alert(fix.time, area->position, repository_);
    }
    if (arrival.is_news()) {
        keep_alive(*area, fix.time);
    }

    const Position centre = area->position;
    if (std::ranges::none_of(known_, [&](const Disturbance& known) {
            return known.kind == spoofed_unit && known.unit == unit.id && known.position == centre;
        })) {
        known_.push_back({spoofed_unit, unit.id, {area->period.from, arrival.received}, centre});
        changed_ = true;
    }
    return true;
}

std::vector<Disturbance> Interference::dismiss(Position place, Time now) {
    std::vector<Disturbance> units;
    for (Disturbance& area : known_) {
        if (area.kind == spoofed_area && area.holds(place)) {
            area.kind = dismissed_area;
            area.period.to = now;
            changed_ = true;
            std::ranges::copy_if(known_, std::back_inserter(units), [&](const Disturbance& known) {
                return known.kind == spoofed_unit && known.position == area.position;
            });
        }
    }
    return units;
}

void Interference::note_loss(const Unit& unit, const Arrival& arrival) {
    if (!has_other_nodes_) {
        weigh_loss(unit, arrival.received);
    }
}

void Interference::weigh_loss(const Unit& unit, Time now) {
    const std::optional<Fix> last = repository_.last_position(unit.id).marker;
    if (!last || now - last->time > jammed_window) {
        return;
    }
    for (Disturbance& area : known_) {
        if (area.kind == jammed_area &&
            rough_distance_m(area.position, last->position) <= 2 * jammed_radius_m) {
            keep_alive(area, now);
            return;
        }
    }

    std::erase_if(losses_, [&](const Loss& loss) {
        return loss.unit == unit.id || now - loss.time > jammed_window ||
               !is_suspect(repository_.last_position(loss.unit).doubt);
    });
    // Vehicles that drive into one tunnel or garage lose their fix at the same spot, and count as one.
    const auto is_same_entrance = [&](const Loss& loss) {
        return loss.last.speed_kmh.value() >= standing_kmh && last->speed_kmh.value() >= standing_kmh &&
               rough_distance_m(loss.last.position, last->position) <= apart_m;
    };
    if (std::ranges::any_of(losses_, is_same_entrance)) {
        return;
    }
    losses_.push_back({unit.id, now, *last});

    const auto is_near = [&](const Fix& other) {
        return rough_distance_m(other.position, last->position) <= jammed_radius_m;
    };
    const auto lost = static_cast<std::size_t>(std::ranges::count_if(losses_, is_near, &Loss::last));
    if (lost < jammed_units) {
        return;
    }
    const auto nearby =
        static_cast<std::size_t>(std::ranges::count_if(directory_.units(), [&](const Unit& other) {
            const std::optional<Fix>& marker = repository_.last_position(other.id).marker;
            return marker && now - marker->time <= 2 * jammed_window && is_near(*marker);
        }));
    if (2 * lost >= nearby) {
        known_.push_back({jammed_area, 0, {now, now}, last->position, jammed_radius_m});
        changed_ = true;
        repository_.add_event(jamming_alert(now, last->position, lost));
    }
}

void Interference::note_all_losses(Time now) {
    has_other_nodes_ = true;
    const std::map<UnitId, Time> before = std::exchange(known_losses_, {});
    for (const Unit& unit : directory_.units()) {
        const LastPosition& last = repository_.last_position(unit.id);
        if (last.doubt != Quality::no_fix || !last.marker || now - last.marker->time > jammed_window) {
            continue;
        }
        known_losses_[unit.id] = last.marker->time;
        const auto known = before.find(unit.id);
        const bool is_new = known == before.end() || known->second != last.marker->time;
        if (is_new && std::ranges::count(losses_, unit.id, &Loss::unit) == 0) {
            weigh_loss(unit, now);
        }
    }
}

void Interference::reload() {
    known_ = repository_.disturbances();
    to_weigh_again_.clear();
    for (const Disturbance& known : known_) {
        if (known.kind == jump) {
            to_weigh_again_.insert(known.unit);
        }
    }
}

void Interference::save(Time now) {
    changed_ |= std::erase_if(known_, [&](const Disturbance& known) {
                    const bool is_remembered = known.kind == spoofed_area || known.kind == dismissed_area;
                    return known.kind != spoofed_unit &&
                           now - known.period.to > (is_remembered ? remembered : interference_episode);
                }) > 0;
    if (!std::exchange(changed_, false)) {
        return;
    }
    const std::vector<Disturbance> left = areas();
    std::erase_if(known_, [&](const Disturbance& known) {
        return known.kind == spoofed_unit &&
               std::ranges::count(left, known.position, &Disturbance::position) == 0;
    });
    repository_.replace_disturbances(known_);
}

}  // namespace didban::fleet
