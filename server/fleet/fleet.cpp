#include "fleet/fleet.hpp"

#include "fleet/events/alarms.hpp"
#include "fleet/events/maritime.hpp"
#include "fleet/events/shared_name.hpp"
#include "fleet/position/quality.hpp"
#include "fleet/status/status_log.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// A late fix is judged by the trusted fixes this near it in time.
constexpr Duration neighbourhood = 5min;
/// A fix without a time may have been on its way for this long.
constexpr Duration untimed_leeway = 1min;

constexpr std::size_t reports_a_pruning = 10'000;

Fix fix_of(const decode::Report& report, const JudgedTime& judged) {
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
bool is_current(const JudgedTime& judged, const LastPosition& last_position) {
    return is_suspect(judged.quality) || !last_position.marker || judged.time >= last_position.marker->time;
}

}  // namespace

Fleet::Fleet(FleetRepository& repository, registry::AssetStore& assets, const Standards& standards,
             const Rules& rules)
    : repository_(repository),
      standards_(standards),
      rules_(rules),
      directory_(repository, assets.bindings(), standards, rules),
      interference_(repository, directory_),
      event_detector_(repository, assets, rules) {}

Fleet::Result Fleet::take(const decode::Report& report, const Arrival& arrival) {
    Result result = take_report(report, arrival);
    // An alarm comes last, because it needs the verdict on its fix.
    if (result.unit != nullptr && (report.alarm || !report.user.empty())) {
        Sender& sender = directory_.sender(report.id);
        const Fix* trusted = result.outcome == Outcome::trusted ? &result.fix : nullptr;
        raise_alarms(report, sender, *result.unit, trusted, arrival, repository_);
        warn_of_shared_name(report, directory_.own_unit(sender), arrival, repository_);
    }
    return result;
}

Fleet::Result Fleet::take_report(const decode::Report& report, const Arrival& arrival) {
    if (report.vessel) {
        const Unit* unit = directory_.find(report.id, report.time.value_or(arrival.received));
        if (unit == nullptr || !unit->registered) {
            Sender unregistered;
            const JudgedTime judged = judge_time(report.time, arrival, unregistered);
            const bool has_fix = report.position && !is_suspect(judged.quality);
            take_vessel(report, has_fix ? std::optional(fix_of(report, judged)) : std::nullopt, arrival,
                        standards_, repository_);
            if (++vessel_reports_ % reports_a_pruning == 0) {
                repository_.forget_vessels(static_cast<std::size_t>(rules_.most_unregistered));
            }
            return {};
        }
    }

    Sender& sender = directory_.sender(report.id);
    JudgedTime judged = judge_time(report.time, arrival, sender);
    const Time believed = is_suspect(judged.quality) && report.time ? arrival.received : judged.time;
    Unit& own = directory_.own_unit(sender);
    Unit* bound = sender.bound_at(believed);
    Unit& unit = bound != nullptr ? *bound : own;

    if (report.offline) {
        if (arrival.is_news() && repository_.last_position(unit.id).heard) {
            event_detector_.went_silent(unit, arrival.received);
        }
        return {.unit = &unit};
    }
    if (arrival.is_news()) {
        event_detector_.heard(unit, arrival.received);
    }
    if (report.status || report.is_heartbeat || (report.vessel && !report.position)) {
        Result result{.unit = &unit};
        if (report.status) {
            const StatusMessage message = read_status_message(*report.status, standards_);
            const StatusOrigin origin{.device = bound != nullptr ? own.id : 0,
                                      .sent = report.time,
                                      .corrected = judged.time,
                                      .arrival = arrival};
            result.status_changed_from = StatusLog(unit, repository_, standards_).take(message, origin);
            result.problems = join(message.problems, "; ");
        }
        repository_.record({unit.id, {.time = believed, .quality = Quality::no_fix}, arrival.is_news()},
                           arrival.received);
        return result;
    }
    if (!report.position) {
        take_no_fix(unit, judged, arrival);
        return {.unit = &unit};
    }
    if (report.time && arrival.is_news()) {
        check_clock(unit, judged, arrival);
    }
    Fix fix = fix_of(report, judged);
    fix.source = bound != nullptr ? own.id : 0;
    const Outcome outcome = take_fix(unit, fix, report, arrival);
    return {outcome, &unit, fix};
}

void Fleet::check_clock(Unit& unit, JudgedTime& judged, const Arrival& arrival) {
    if (judged.quality == Quality::clock_ahead) {
        if (unit.set(condition::clock_ahead, true, repository_)) {
            repository_.add_event(
                unit_event(unit, arrival.received, "clock_ahead",
                           {"ساعتش ۳ ساعت و ۳۰ دقیقه جلوتر است: وقت تهران را به جای UTC "
                            "می‌فرستد",
                            "has a clock 3 h 30 ahead: it sends Tehran's time as UTC. Fix the "
                            "tracker, or set clock_ahead_min = 210"},
                           std::nullopt));
        }
    } else if (is_timely(judged.time, arrival)) {
        unit.set(condition::clock_ahead, false, repository_);
    } else if (judged.quality != Quality::clock_offset && unit.is(condition::clock_ahead)) {
        // The backlog of such a tracker only looks like the past.
        judged.quality = Quality::clock_ahead;
    }
}

void Fleet::take_no_fix(const Unit& unit, const JudgedTime& judged, const Arrival& arrival) {
    const LastPosition& last_position = repository_.last_position(unit.id);
    const bool current = is_current(judged, last_position);
    const bool is_loss = current && arrival.is_news() && !is_suspect(last_position.doubt);
    repository_.record(
        {unit.id, {.time = judged.time, .quality = Quality::no_fix}, arrival.is_news(), current},
        arrival.received);
    if (is_loss) {
        interference_.note_loss(unit, arrival);
    }
}

Fleet::Outcome Fleet::take_fix(Unit& unit, Fix& fix, const decode::Report& report, const Arrival& arrival) {
    const LastPosition& last_position = repository_.last_position(unit.id);
    const bool current = is_current({fix.time, fix.quality}, last_position);
    std::vector<Fix> around;
    if (fix.time <= last_position.newest) {
        const Duration reach = current ? 0ms : neighbourhood;
        around = repository_.fixes(unit.id, {fix.time - reach, fix.time + reach});
    }
    if (const auto known = std::ranges::lower_bound(around, fix, comes_before);
        known != around.end() && !comes_before(fix, *known)) {
        const Fix whole = completed(*known, fix);
        repository_.record(
            {unit.id, whole != *known ? whole : Fix{.time = fix.time, .quality = Quality::no_fix},
             arrival.is_news()},
            arrival.received);
        return Outcome::duplicate;
    }
    if (arrival.route == Arrival::retained && !report.time && last_position.marker &&
        last_position.marker->position == fix.position) {
        return Outcome::duplicate;
    }

    const std::optional<Fix> previous = last_position.marker;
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
    repository_.record({unit.id, fix, arrival.is_news(), current}, arrival.received);
    if (moves_marker) {
        event_detector_.moved(unit, previous, fix, arrival);
    } else if (current && fix.quality == Quality::jump) {
        interference_.note_jump(unit, fix, arrival);
    }

    return is_suspect(fix.quality) ? Outcome::suspect : Outcome::trusted;
}

Quality Fleet::judge_movement(Unit& unit, const Fix& fix, const std::vector<Fix>& around, Duration leeway,
                              const Arrival& arrival) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    const std::optional<Fix> reference = nearest(fix, around, marker);
    const bool reachable = !reference || is_reachable(*reference, fix, unit, rules_, leeway);
    if (interference_.captures(unit, fix, reference, reachable, arrival)) {
        return Quality::interference;
    }
    if (reachable) {
        return Quality::good;
    }
    const bool may_recover = fix.time >= marker->time && !unit.is(condition::spoofed);
    return may_recover && recover(unit, fix, arrival, rules_, repository_) ? Quality::good : Quality::jump;
}

const Unit* Fleet::place_by_hand(const std::string& id, Position position, Time now) {
    Unit* unit = directory_.find(id, now);
    if (unit == nullptr || unit->retired) {
        return nullptr;
    }
    const std::optional<Fix>& marker = repository_.last_position(unit->id).marker;
    const Time time = marker ? std::max(now, marker->time + 1ms) : now;
    repository_.record({unit->id, {.time = time, .position = position, .quality = Quality::manual}}, now);
    repository_.add_event(unit_event(*unit, time, "placed",
                                     {"دستی جای‌گذاری شد", "was placed by hand"}, position));
    return unit;
}

void Fleet::notice_silence(Time now, Time listening_since, const Share& share) {
    for (Unit& unit : directory_.units()) {
        const std::optional<Time>& heard = repository_.last_position(unit.id).heard;
        if (heard && !unit.retired && now - std::max(*heard, listening_since) > rules_.silent_after &&
            share.covers(unit.code)) {
            event_detector_.went_silent(unit, now);
        }
    }
}

}  // namespace didban::fleet
