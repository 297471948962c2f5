#include "fleet/position/clock/clock.hpp"

#include <charconv>

#include "fleet/events/event_detector.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// A fix that is dated further ahead than this is suspect until its clock has been estimated.
constexpr Duration tolerance = 5min;
constexpr Duration tehran_offset = 3h + 30min;
/// GPS sends the week in ten bits, and old receivers have wrapped round.
constexpr Duration gps_era = std::chrono::weeks(1024);
/// A tracker whose clock was never set counts from some earlier year.
constexpr Time oldest_believed = std::chrono::sys_days(std::chrono::year(2015) / 1 / 1);

JudgedTime assign_time(const Arrival& arrival, Sender& sender) {
    sender.last_assigned = next_assigned_time(arrival.received, sender.last_assigned);
    return {sender.last_assigned, arrival.route == Arrival::live ? Quality::good : Quality::time_unknown};
}

/// A corrected clock is worth an event from this size on.
constexpr Duration notable_offset = 2min;

bool is_timely(Time time, const Arrival& arrival) {
    return std::chrono::abs(time - arrival.received) <= tolerance;
}

std::string condition_of(ClockOffsets offsets) {
    return fmt::format("{}{}/{}", condition::clock_offset, offsets.present_s, offsets.earlier_s);
}

/// The event names the unit, since dispatchers do not know the identifiers of devices.
void add_clock_event(const Sender& sender, const Arrival& arrival, std::string_view kind,
                     const Bilingual& what, FleetRepository& repository) {
    const Unit* bound = sender.bound_at(arrival.received);
    Event event =
        unit_event(bound != nullptr ? *bound : *sender.own, arrival.received, kind, what, std::nullopt);
    event.subject = bound != nullptr ? sender.key : "";
    repository.add_event(event);
}

void store_offset(std::int32_t ahead_s, const Arrival& arrival, Sender& sender, FleetRepository& repository) {
    const ClockOffsets known = clock_offsets_of(sender);
    // The estimate wavers with the link, and each change would put a small step into the track.
    if (std::chrono::seconds(std::abs(ahead_s - known.present_s)) < harmless_clock_lead) {
        return;
    }
    sender.own->set(condition_of(known), false, repository);
    sender.own->set(condition_of({ahead_s, known.present_s}), true, repository);
    if (std::chrono::seconds(std::abs(ahead_s)) >= notable_offset) {
        const long minutes = std::lround(std::abs(ahead_s) / 60.0);
        add_clock_event(
            sender, arrival, "clock_corrected",
            {fmt::format(
                 "ساعت ردیابش {} دقیقه {} است؛ زمان‌ها اصلاح می‌شوند",
                 minutes, ahead_s > 0 ? "جلو" : "عقب"),
             fmt::format("has a clock {} minutes {}; its times are corrected", minutes,
                         ahead_s > 0 ? "fast" : "slow")},
            repository);
    }
}

void estimate_offset(Time sent, const Arrival& arrival, Sender& sender, FleetRepository& repository) {
    const std::optional<std::int32_t> ahead_s = sender.clock_estimator.add(sent, arrival.received);
    if (sender.own->conditions.empty() && ahead_s.value_or(0) == 0) {
        return;
    }
    const std::chrono::seconds known(clock_offsets_of(sender).present_s);
    if (ahead_s && !is_timely(sent - tehran_offset, arrival)) {
        store_offset(*ahead_s, arrival, sender, repository);
    } else if (known < 0s && sent - known > arrival.received + harmless_clock_lead) {
        // The correction would put this fix in the future, so the slow clock has been set.
        store_offset(0, arrival, sender, repository);
    }
}

}  // namespace

ClockOffsets clock_offsets_of(const Sender& sender) {
    ClockOffsets offsets;
    if (sender.own == nullptr) {
        return offsets;
    }
    for (const std::string& name : sender.own->conditions) {
        if (name.starts_with(condition::clock_offset)) {
            const char* end = name.data() + name.size();
            const char* slash =
                std::from_chars(name.data() + condition::clock_offset.size(), end, offsets.present_s).ptr;
            std::from_chars(std::min(slash + 1, end), end, offsets.earlier_s);
        }
    }
    return offsets;
}

Time next_assigned_time(Time received, Time last_assigned) {
    const bool is_crowded = received <= last_assigned && last_assigned - received < 1min;
    return is_crowded ? last_assigned + 1ms : received;
}

JudgedTime judge_time(const std::optional<Time>& sent, const Arrival& arrival, Sender& sender) {
    if (!sent) {
        return assign_time(arrival, sender);
    }
    const bool is_from_file = arrival.route == Arrival::file;
    JudgedTime judged{*sent};
    if (!is_from_file) {
        const auto offset = sender.clock_offset != 0ms
                                ? std::chrono::round<std::chrono::seconds>(sender.clock_offset)
                                : std::chrono::seconds(clock_offsets_of(sender).present_s);
        if (offset != 0s) {
            judged = {std::clamp<Time>(*sent - offset, earliest_time, latest_time), Quality::clock_offset};
        }
        if (std::chrono::abs(judged.time + gps_era - arrival.received) <= 24h) {
            judged = {judged.time + gps_era, Quality::week_rollover};
        }
        judged.ahead_s =
            static_cast<std::int32_t>(std::chrono::floor<std::chrono::seconds>(*sent - judged.time).count());
    }
    if (judged.time > arrival.received + tolerance) {
        judged.quality =
            is_timely(judged.time - tehran_offset, arrival) ? Quality::clock_ahead : Quality::future;
    } else if (judged.time < oldest_believed && !is_from_file) {
        judged.quality = Quality::clock_unset;
    }
    return judged;
}

JudgedTime follow_clock(Time sent, const Arrival& arrival, Sender& sender, FleetRepository& repository) {
    if (arrival.route == Arrival::live && sender.clock_offset == 0ms) {
        estimate_offset(sent, arrival, sender, repository);
    }
    JudgedTime judged = judge_time(sent, arrival, sender);
    Unit& device = *sender.own;
    if (judged.quality == Quality::clock_ahead) {
        if (device.set(condition::clock_ahead, true, repository)) {
            add_clock_event(sender, arrival, "clock_ahead",
                            {"ساعتش ۳ ساعت و ۳۰ دقیقه جلوتر است: وقت تهران را به جای وقت جهانی "
                             "می‌فرستد",
                             "has a clock 3 h 30 ahead: it sends Tehran's time as UTC. Fix the tracker, or "
                             "set clock_ahead_min = 210"},
                            repository);
        }
    } else if (is_timely(judged.time, arrival)) {
        device.set(condition::clock_ahead, false, repository);
    } else if (judged.quality != Quality::clock_offset && device.is(condition::clock_ahead)) {
        // The backlog of such a tracker only looks like the past.
        judged.quality = Quality::clock_ahead;
    }
    return judged;
}

}  // namespace didban::fleet
