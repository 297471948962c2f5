#include "fleet/position/fix_processor.hpp"

#include "fleet/position/judging/frozen_fixes.hpp"
#include "fleet/position/judging/quality.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// Fixes that are further apart in time than this are judged separately, so that two of them never make
/// Didban read all that lies between.
constexpr Duration longest_review = 12h;

/// A binding adds events only for this much of the past.
constexpr Duration longest_news = 24h;

/// The sentences of one NMEA epoch may come in several messages, and each adds to the same fix.
Fix completed(Fix known, const Fix& again) {
    for (const auto measure : {&Fix::speed_kmh, &Fix::heading, &Fix::altitude_m, &Fix::accuracy_m}) {
        if (!(known.*measure).known()) {
            known.*measure = again.*measure;
        }
    }
    return known;
}

Fix* find_same_fix(std::vector<Fix>& fixes, const Fix& fix) {
    const auto known = std::ranges::lower_bound(fixes, fix, comes_before);
    return known != fixes.end() && !comes_before(fix, *known) ? &*known : nullptr;
}

}  // namespace

Fix fix_of(const decode::Report& report, const JudgedTime& judged) {
    Fix fix{.time = judged.time,
            .position = report.position.value_or(Position()),
            .speed_kmh = Reading::of(report.speed_kmh),
            .heading = Reading::of(report.heading),
            .altitude_m = Reading::of(report.altitude_m),
            .accuracy_m = Reading::of(report.accuracy_m),
            .quality = judged.quality,
            .is_untimed = !report.time,
            .telemetry = {report.ignition},
            .clock_ahead_s = judged.ahead_s};
    if (report.battery_percent) {
        fix.telemetry.battery_percent =
            static_cast<std::uint8_t>(std::lround(std::clamp(*report.battery_percent, 0.0, 100.0)));
    }
    return fix;
}

FixOutcome FixProcessor::take(Unit& unit, Sender& sender, Fix& fix, decode::Doubt doubt,
                              const Arrival& arrival) {
    if (take_repeat(unit, sender, fix, arrival)) {
        return FixOutcome::duplicate;
    }
    const bool is_timed = !is_suspect(fix.quality);
    Quality verdict = is_timed ? judge_alone(fix, doubt, rules_) : fix.quality;
    if (verdict == Quality::good && fix.speed_kmh.value() > fastest_kmh(unit.mobility, rules_)) {
        verdict = Quality::too_fast;
    }
    if (verdict == Quality::good) {
        doubt_future_fixes(unit, fix, arrival);
        const std::optional<Quality> plain = plain_verdict(unit, fix, arrival);
        if (!plain) {
            defer(unit, fix, arrival);
            return FixOutcome::pending;
        }
        verdict = *plain;
    }

    fix.quality = verdict;
    if (is_suspect(verdict)) {
        record_doubtful(unit, fix, is_timed, arrival);
        return FixOutcome::suspect;
    }
    if (verdict == Quality::other_device) {
        repository_.record({unit.id, fix, arrival.is_news()}, arrival.received);
        return FixOutcome::other_device;
    }
    const std::optional<Fix> previous = repository_.last_position(unit.id).marker;
    repository_.record({unit.id, fix, arrival.is_news(), true}, arrival.received);
    events_.moved(unit, previous, fix, arrival);
    fix = with_real_speed(previous, fix);
    return FixOutcome::trusted;
}

// Returns true if the fix is stored already.
bool FixProcessor::take_repeat(const Unit& unit, Sender& sender, const Fix& fix, const Arrival& arrival) {
    const LastPosition& last = repository_.last_position(unit.id);
    if (arrival.route == Arrival::retained && fix.is_untimed && last.marker &&
        last.marker->position == fix.position) {
        return true;
    }
    const auto is_stored = [&](const Fix& wanted) {
        if (const auto waiting = pending_.find(unit.id); waiting != pending_.end()) {
            if (Fix* known = find_same_fix(waiting->second.new_fixes, wanted)) {
                *known = completed(*known, wanted);
                return true;
            }
        }
        if (wanted.time > last.newest) {
            return false;
        }
        std::vector<Fix> stored = repository_.fixes(unit.id, {wanted.time, wanted.time});
        const Fix* known = find_same_fix(stored, wanted);
        // Under another estimate of the clock, a parked unit's next fix may fall on the same time and place.
        if (known == nullptr || (wanted.time != fix.time && known->sent_time() != fix.sent_time())) {
            return false;
        }
        const Fix whole = completed(*known, wanted);
        repository_.record(
            {unit.id, whole != *known ? whole : Fix{.time = wanted.time, .quality = Quality::no_fix},
             arrival.is_news()},
            arrival.received);
        return true;
    };
    if (is_stored(fix)) {
        return true;
    }

    const ClockOffsets offsets = clock_offsets_of(sender);
    const bool may_be_repeat = offsets != ClockOffsets() && !fix.is_untimed &&
                               (!sender.newest_sent || fix.sent_time() <= *sender.newest_sent);
    const auto is_stored_under = [&](std::int32_t ahead_s) {
        Fix earlier = fix;
        earlier.time = fix.sent_time() - std::chrono::seconds(ahead_s);
        return earlier.time != fix.time && is_stored(earlier);
    };
    if (may_be_repeat && (is_stored_under(offsets.earlier_s) || is_stored_under(0))) {
        return true;
    }
    if (!is_suspect(fix.quality) && (!last.marker || fix.time > last.marker->time)) {
        sender.newest_sent = std::max<Time>(sender.newest_sent.value_or(earliest_time), fix.sent_time());
    }
    return false;
}

// A fix that is dated a little ahead is believed at first. A later arrival with an earlier, possible time
// shows that it was misdated, and it must not hold the marker back.
void FixProcessor::doubt_future_fixes(const Unit& unit, const Fix& fix, const Arrival& arrival) {
    const Time future = arrival.received + harmless_clock_lead;
    if (arrival.route != Arrival::live || fix.time > future || fix.is_untimed) {
        return;
    }
    const auto is_misdated = [&](const Fix& other) {
        return other.time > future && other.source == fix.source && is_revisable(other.quality);
    };
    if (const auto waiting = pending_.find(unit.id); waiting != pending_.end()) {
        std::vector<Fix>& fixes = waiting->second.new_fixes;
        for (auto other = fixes.rbegin(); other != fixes.rend() && other->time > future; ++other) {
            if (is_misdated(*other)) {
                other->quality = Quality::future;
            }
        }
    }
    const std::optional<Fix> marker = repository_.last_position(unit.id).marker;
    if (!marker || !is_misdated(*marker)) {
        return;
    }
    for (Fix other : repository_.fixes(unit.id, {future, marker->time})) {
        if (is_misdated(other)) {
            other.quality = Quality::future;
            repository_.record({unit.id, other}, arrival.received);
        }
    }
    repository_.rewind_marker(unit.id);
}

// Returns the verdict that judging the whole track would give, in the common cases where the marker alone
// shows it.
std::optional<Quality> FixProcessor::plain_verdict(const Unit& unit, const Fix& fix, const Arrival& arrival) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    if (unit.is(condition::unconfirmed) || (!pending_.empty() && pending_.contains(unit.id))) {
        return std::nullopt;
    }
    if (!marker) {
        return interference_.areas().empty() ? std::optional(fix.quality) : std::nullopt;
    }
    if (unit.is(condition::spoofed)) {
        const bool is_away =
            fix.time > marker->time && rough_distance_m(marker->position, fix.position) > scatter_m;
        return is_away && fix.source == marker->source &&
                       repository_.last_position(unit.id).doubt == Quality::interference &&
                       interference_.note_spoofed_fix(unit, fix, arrival)
                   ? std::optional(Quality::interference)
                   : std::nullopt;
    }
    if (fix.source == marker->source || marker->quality == Quality::manual) {
        return continues_track(unit, *marker, fix) ? std::optional(fix.quality) : std::nullopt;
    }

    if (is_better_attached(fix, *marker)) {
        return std::nullopt;
    }
    const double marker_kmh = marker->speed_kmh.value().value_or(0);
    if (unit.is(apart_condition(fix.source))) {
        const bool stays_apart = says_standing(fix) && !devices_agree(fix, *marker, 0);
        return stays_apart ? std::optional(Quality::other_device) : std::nullopt;
    }
    const bool is_beside = rough_distance_m(marker->position, fix.position) <= scatter_m ||
                           (marker_kmh >= driving_kmh && devices_agree(fix, *marker, marker_kmh));
    return is_beside && std::chrono::abs(fix.time - marker->time) <= device_silence
               ? std::optional(Quality::other_device)
               : std::nullopt;
}

bool FixProcessor::continues_track(const Unit& unit, const Fix& marker, const Fix& fix) {
    if (!comes_before(marker, fix) || marker.quality == Quality::manual) {
        return false;
    }
    const bool may_be_frozen = fix.position == marker.position && fix.speed_kmh.value() >= driving_kmh;
    // The fix before the marker matters only when the marker does not say that the unit was driving.
    const bool is_driving = marker.speed_kmh.known() && !says_standing(marker);
    if (!may_be_frozen && (is_driving || rough_distance_m(marker.position, fix.position) <= scatter_m)) {
        return grade_hop(nullptr, marker, fix, unit.mobility, rules_) == Hop::ordinary;
    }
    const std::vector<Fix> earlier = placing_fixes_before(repository_, unit.id, marker.time, 1);
    const Fix* before = earlier.empty() || marker.quality == Quality::recovered ? nullptr : &earlier.back();
    return !repeats_while_driving(before, marker, fix) &&
           grade_hop(before, marker, fix, unit.mobility, rules_) == Hop::ordinary;
}

// Returns true if this is the latest news of the unit's receiver. With a wrong clock there is no telling, so
// it is.
bool FixProcessor::record_doubtful(const Unit& unit, const Fix& fix, bool is_timed, const Arrival& arrival) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    const Time time = is_timed ? fix.time : arrival.received;
    // One device's trouble says nothing against a unit that follows another one.
    const bool is_covered = marker && is_trusted(marker->quality) && marker->source != fix.source &&
                            time - marker->time <= rules_.stale_after;
    const bool is_current = !is_covered && (!is_timed || !marker || time >= marker->time);
    repository_.record({unit.id, fix, arrival.is_news(), is_current}, arrival.received);
    if (const auto waiting = pending_.find(unit.id);
        is_current && waiting != pending_.end() && time >= waiting->second.period.to) {
        waiting->second.is_latest_news = false;
    }
    return is_current;
}

void FixProcessor::record_heard(const Unit& unit, const Fix& fix, const Arrival& arrival) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    const bool is_late = marker && fix.time < marker->time;
    repository_.record(
        {unit.id,
         {.time = fix.time, .quality = Quality::no_fix, .telemetry = is_late ? Telemetry() : fix.telemetry},
         arrival.is_news()},
        arrival.received);
}

void FixProcessor::take_no_fix(const Unit& unit, Fix fix, bool is_heartbeat, const Arrival& arrival) {
    const bool is_timed = !is_suspect(fix.quality);
    const LastPosition last = repository_.last_position(unit.id);
    if (is_heartbeat || (is_timed && last.marker && fix.time < last.marker->time)) {
        record_heard(unit, fix, arrival);
        return;
    }
    fix = {.time = fix.time, .source = fix.source, .quality = Quality::no_fix, .telemetry = fix.telemetry};
    if (record_doubtful(unit, fix, is_timed, arrival) && arrival.is_news() && !is_suspect(last.doubt)) {
        interference_.note_loss(unit, arrival);
    }
}

void FixProcessor::defer(const Unit& unit, const Fix& fix, const Arrival& arrival) {
    record_heard(unit, fix, arrival);
    auto waiting = pending_.find(unit.id);
    if (waiting != pending_.end()) {
        const Review& review = waiting->second;
        if (fix.time > review.period.from + longest_review || fix.time < review.period.to - longest_review ||
            review.arrival.is_news() != arrival.is_news()) {
            reviser_.revise(directory_.unit(unit.id), review, verdicts_);
            pending_.erase(waiting);
        }
    }
    Review& review = pending_.try_emplace(unit.id, Review{{fix.time, fix.time}}).first->second;
    review.is_latest_news |= fix.time >= review.period.to;
    review.period = {std::min(review.period.from, fix.time), std::max(review.period.to, fix.time)};
    review.arrival = arrival;
    insert_fix(review.new_fixes, fix);
}

Time FixProcessor::place_by_hand(Unit& unit, Position position, Time now) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    const Time time = marker ? std::max(now, marker->time + 1ms) : now;
    repository_.record({unit.id, {.time = time, .position = position, .quality = Quality::manual}}, now);
    // The next fix must be weighed against the placement, even if it is in a spoofed area.
    unit.set(condition::unconfirmed, true, repository_);
    return time;
}

void FixProcessor::review(Unit& unit, Period period, Time now) {
    std::optional<Time> next = repository_.next_fix_time(unit.id, period.from);
    while (next && *next <= period.to) {
        const Time from = *next;
        const Time to = std::min(period.to, from + longest_review);
        next = repository_.next_fix_time(unit.id, to + 1ms);
        reviser_.revise(unit,
                        {.period = {from, to},
                         .arrival = {now, now - to <= longest_news ? Arrival::delayed : Arrival::file}},
                        verdicts_);
    }
}

std::vector<const Unit*> FixProcessor::dismiss_spoofing(Position place, Time now) {
    std::vector<const Unit*> units;
    for (const Disturbance& spoofed : interference_.dismiss(place, now)) {
        Unit& unit = directory_.unit(spoofed.unit);
        review(unit, {spoofed.period.from, std::max(spoofed.period.from, now)}, now);
        units.push_back(&unit);
    }
    return units;
}

Verdicts FixProcessor::settle(Time now) {
    for (const auto& [unit, review] : std::exchange(pending_, {})) {
        reviser_.revise(directory_.unit(unit), review, verdicts_);
    }
    interference_.save(now);
    return std::exchange(verdicts_, {});
}

}  // namespace didban::fleet
