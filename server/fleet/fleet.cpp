#include "fleet/fleet.hpp"

#include "fleet/maritime.hpp"
#include "fleet/quality.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

/// A late fix is judged by the trusted fixes this near it in time.
constexpr Duration neighbourhood = 5min;
/// A fix without a time may have been on its way for this long.
constexpr Duration untimed_leeway = 1min;

constexpr std::size_t reports_a_pruning = 10'000;

Fix fix_of(const Report& report, const JudgedTime& judged) {
    return {judged.time,
            *report.position,
            Reading::of(report.speed_kmh),
            Reading::of(report.heading),
            Reading::of(report.altitude_m),
            Reading::of(report.accuracy_m),
            0,
            judged.quality};
}

/// The sentences of one NMEA epoch may come in several messages, each adding to the same fix.
Fix completed(Fix known, const Fix& again) {
    for (const auto measure : {&Fix::speed_kmh, &Fix::heading, &Fix::altitude_m, &Fix::accuracy_m}) {
        known.*measure = (known.*measure).known() ? known.*measure : again.*measure;
    }
    return known;
}

/// The believed fix nearest in time.
std::optional<Fix> nearest(const Fix& fix, const std::vector<Fix>& around, std::optional<Fix> best) {
    for (const Fix& other : around) {
        if (!is_suspect(other.quality) &&
            (!best || std::chrono::abs(other.time - fix.time) < std::chrono::abs(best->time - fix.time))) {
            best = other;
        }
    }
    return best;
}

/// Whether this is the latest word on the unit's receiver. With a wrong clock there is no telling, so it is.
bool is_current(const JudgedTime& judged, const Sighting& sighting) {
    return is_suspect(judged.quality) || !sighting.marker || judged.time >= sighting.marker->time;
}

}  // namespace

Fleet::Fleet(Ledger& ledger, AssetStore& assets, const Standards& standards, const Rules& rules)
    : ledger_(ledger),
      standards_(standards),
      rules_(rules),
      roster_(ledger, assets.bindings(), standards, rules),
      interference_(ledger, roster_),
      watch_(ledger, assets, rules) {}

Fleet::Outcome Fleet::take(const Report& report, const Arrival& arrival) {
    if (report.vessel) {
        const Unit* unit = roster_.find(report.id, report.time.value_or(arrival.received));
        if (unit == nullptr || !unit->registered) {
            Sender stranger;
            const JudgedTime judged = judge_time(report.time, arrival, stranger);
            const bool has_fix = report.position && !is_suspect(judged.quality);
            take_vessel(report, has_fix ? std::optional(fix_of(report, judged)) : std::nullopt, arrival,
                        standards_, ledger_);
            if (++vessel_reports_ % reports_a_pruning == 0) {
                ledger_.forget_vessels(static_cast<std::size_t>(rules_.most_strangers));
            }
            return Outcome::no_fix;
        }
    }
    Sender& sender = roster_.sender(report.id);
    JudgedTime judged = judge_time(report.time, arrival, sender);
    const Time believed = is_suspect(judged.quality) && report.time ? arrival.received : judged.time;
    Unit& own = roster_.own_unit(sender);
    Unit* bound = sender.bound_at(believed);
    Unit& unit = bound != nullptr ? *bound : own;

    if (report.offline) {
        if (arrival.is_news() && ledger_.sighting(unit.id).heard) {
            watch_.went_silent(unit, arrival.received);
        }
        return Outcome::no_fix;
    }
    if (arrival.is_news()) {
        watch_.heard(unit, arrival.received);
    }
    if (report.status || (report.vessel && !report.position)) {
        ledger_.record({unit.id, {.time = believed, .quality = Quality::no_fix}, arrival.is_news()},
                       arrival.received);
        if (report.status) {
            const std::string problems =
                take_status(unit, *report.status, believed, arrival, standards_, ledger_);
            if (follower_ != nullptr) {
                follower_->status_changed(unit, arrival.received);
            }
            if (!problems.empty()) {
                refuse("{}", problems);
            }
        }
        return Outcome::no_fix;
    }
    if (!report.position) {
        take_no_fix(unit, judged, arrival);
        return Outcome::no_fix;
    }
    if (report.time && arrival.is_news()) {
        check_clock(unit, judged, arrival);
    }
    Fix fix = fix_of(report, judged);
    fix.source = bound != nullptr ? own.id : 0;
    return take_fix(unit, fix, report, arrival);
}

void Fleet::check_clock(Unit& unit, JudgedTime& judged, const Arrival& arrival) {
    if (judged.quality == Quality::clock_ahead) {
        if (unit.set(condition::clock_ahead, true, ledger_)) {
            ledger_.add_event(unit_event(unit, arrival.received, "clock_ahead",
                                         {"ساعتش ۳ ساعت و ۳۰ دقیقه جلوتر است: وقت تهران را به جای UTC "
                                          "می‌فرستد",
                                          "has a clock 3 h 30 ahead: it sends Tehran's time as UTC. Fix the "
                                          "tracker, or set clock_ahead_min = 210"},
                                         std::nullopt));
        }
    } else if (is_timely(judged.time, arrival)) {
        unit.set(condition::clock_ahead, false, ledger_);
    } else if (judged.quality != Quality::clock_offset && unit.is(condition::clock_ahead)) {
        // The backlog of such a tracker only looks like the past.
        judged.quality = Quality::clock_ahead;
    }
}

void Fleet::take_no_fix(const Unit& unit, const JudgedTime& judged, const Arrival& arrival) {
    const Sighting& sighting = ledger_.sighting(unit.id);
    const bool current = is_current(judged, sighting);
    const bool is_loss = current && arrival.is_news() && !is_suspect(sighting.doubt);
    ledger_.record({unit.id, {.time = judged.time, .quality = Quality::no_fix}, arrival.is_news(), current},
                   arrival.received);
    if (is_loss) {
        interference_.note_loss(unit, arrival);
    }
}

Fleet::Outcome Fleet::take_fix(Unit& unit, Fix fix, const Report& report, const Arrival& arrival) {
    const Sighting& sighting = ledger_.sighting(unit.id);
    const bool current = is_current({fix.time, fix.quality}, sighting);
    std::vector<Fix> around;
    if (fix.time <= sighting.newest) {
        const Duration reach = current ? 0ms : neighbourhood;
        around = ledger_.fixes(unit.id, {fix.time - reach, fix.time + reach});
    }
    if (const auto known = std::ranges::lower_bound(around, fix, comes_before);
        known != around.end() && !comes_before(fix, *known)) {
        const Fix whole = completed(*known, fix);
        ledger_.record({unit.id, whole != *known ? whole : Fix{.time = fix.time, .quality = Quality::no_fix},
                        arrival.is_news()},
                       arrival.received);
        return Outcome::duplicate;
    }
    if (arrival.route == Arrival::retained && !report.time && sighting.marker &&
        sighting.marker->position == fix.position) {
        return Outcome::duplicate;
    }

    const std::optional<Fix> previous = sighting.marker;
    // The checks, in order: the clock (above), the fix by itself, then the fix among the others.
    Quality doubt = is_suspect(fix.quality) ? fix.quality : judge_alone(fix, report.doubt, unit, rules_);
    if (doubt == Quality::good) {
        doubt = judge_movement(unit, fix, around, report.time ? 0ms : untimed_leeway, arrival);
    }
    fix.quality = doubt == Quality::good ? fix.quality : doubt;

    const bool moves_marker = current && !is_suspect(fix.quality);
    if (moves_marker) {
        interference_.note_trusted(unit, fix);
    }
    ledger_.record({unit.id, fix, arrival.is_news(), current}, arrival.received);
    if (moves_marker) {
        watch_.moved(unit, previous, fix, arrival);
    } else if (current && fix.quality == Quality::jump) {
        interference_.note_jump(unit, fix, arrival);
    }
    if (follower_ != nullptr && !is_suspect(fix.quality)) {
        follower_->fix_trusted(unit, fix);
    }
    return is_suspect(fix.quality) ? Outcome::suspect : Outcome::trusted;
}

Quality Fleet::judge_movement(Unit& unit, const Fix& fix, const std::vector<Fix>& around, Duration leeway,
                              const Arrival& arrival) {
    const std::optional<Fix>& marker = ledger_.sighting(unit.id).marker;
    const std::optional<Fix> reference = nearest(fix, around, marker);
    const bool reachable = !reference || is_reachable(*reference, fix, unit, rules_, leeway);
    if (interference_.captures(unit, fix, reference, reachable, arrival)) {
        return Quality::interference;
    }
    if (reachable) {
        return Quality::good;
    }
    const bool may_recover = fix.time >= marker->time && !unit.is(condition::spoofed);
    return may_recover && recover(unit, fix, arrival, rules_, ledger_) ? Quality::good : Quality::jump;
}

const Unit* Fleet::place_by_hand(const std::string& id, Position position, Time now) {
    Unit* unit = roster_.find(id, now);
    if (unit == nullptr || unit->retired) {
        return nullptr;
    }
    const std::optional<Fix>& marker = ledger_.sighting(unit->id).marker;
    const Time time = marker ? std::max(now, marker->time + 1ms) : now;
    ledger_.record({unit->id, {.time = time, .position = position, .quality = Quality::manual}}, now);
    ledger_.add_event(unit_event(*unit, time, "placed",
                                 {"دستی جای‌گذاری شد", "was placed by hand"}, position));
    return unit;
}

Time Fleet::set_status(const Unit& unit, const std::string& status, Time now) {
    const std::vector<StatusEntry> latest = ledger_.statuses(unit.id, now);
    const Time time = std::max<Time>(std::chrono::floor<std::chrono::seconds>(now),
                                     latest.empty() ? earliest_time : latest.back().time + 1ms);
    take_status(unit, {status}, time, {now}, standards_, ledger_);
    return time;
}

void Fleet::notice_silence(Time now, Time listening_since, const Share& share) {
    for (Unit& unit : roster_.units()) {
        const std::optional<Time>& heard = ledger_.sighting(unit.id).heard;
        if (heard && !unit.retired && now - std::max(*heard, listening_since) > rules_.silent_after &&
            share.covers(unit.code)) {
            watch_.went_silent(unit, now);
        }
    }
}

}  // namespace didban
