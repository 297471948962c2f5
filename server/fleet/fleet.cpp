#include "fleet/fleet.hpp"

#include "fleet/events/alarms.hpp"
#include "fleet/events/maritime.hpp"
#include "fleet/events/shared_name.hpp"
#include "fleet/status/status_log.hpp"
#include "util/prefetch.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t reports_a_pruning = 10'000;

}  // namespace

Fleet::Fleet(FleetRepository& repository, registry::AssetStore& assets, const Standards& standards,
             const Rules& rules)
    : repository_(repository),
      standards_(standards),
      rules_(rules),
      directory_(repository, assets.bindings(), standards, rules),
      event_detector_(repository, assets, rules),
      fixes_(repository, directory_, event_detector_, rules) {}

// The reports of a vessel that is a registered unit are treated like any other unit's.
bool Fleet::is_foreign_vessel(const decode::Report& report, Time received) {
    if (!report.vessel) {
        return false;
    }
    const Unit* unit = directory_.find(report.id, report.time.value_or(received));
    return unit == nullptr || !unit->registered;
}

// Each loop follows one pointer for all the messages, so that their waits overlap.
void Fleet::prefetch(std::span<const decode::Decoded> messages) {
    const auto for_each_first_report = [&](auto take) {
        for (const decode::Decoded& message : messages) {
            if (!message.reports.empty()) {
                take(message.reports.front());
            }
        }
    };
    SpellingCache& spellings = directory_.spellings();
    for_each_first_report([](const decode::Report& report) { didban::prefetch(report); });
    for_each_first_report([](const decode::Report& report) { __builtin_prefetch(report.id.data()); });
    for_each_first_report([&](const decode::Report& report) { spellings.prefetch(report.id); });
    prefetched_.clear();
    for_each_first_report([&](const decode::Report& report) {
        if (const Sender* sender = spellings.find(report.id)) {
            didban::prefetch(*sender);
            prefetched_.push_back(sender);
        }
    });
    std::erase_if(prefetched_, [](const Sender* sender) { return sender->own == nullptr; });
    for (const Sender* sender : prefetched_) {
        didban::prefetch(*sender->own);
    }
    for (const Sender* sender : prefetched_) {
        repository_.prefetch(sender->own->id);
    }
}

bool Fleet::find_units(const decode::Report& report, Time received, std::vector<UnitId>& units) {
    if (is_foreign_vessel(report, received)) {
        return true;
    }
    try {
        const Sender& sender = directory_.sender(report.id);
        if (sender.own == nullptr) {
            return false;
        }
        units.push_back(sender.own->id);
        for (const auto& [period, unit] : sender.bindings) {
            // A unit that the device has left may be another node's now, and only a late fix changes it.
            if (unit != nullptr &&
                (period.contains(received) || period.contains(report.time.value_or(received)))) {
                units.push_back(unit->id);
            }
        }
    } catch (const InputError&) {
        return true;  // take() will refuse the report.
    }
    return true;
}

void Fleet::take_foreign_vessel(const decode::Report& report, const Arrival& arrival) {
    Sender unregistered;
    const JudgedTime judged = judge_time(report.time, arrival, unregistered);
    const bool has_fix = report.position && !is_suspect(judged.quality);
    take_vessel(report, has_fix ? std::optional(fix_of(report, judged)) : std::nullopt, arrival, standards_,
                repository_);
    if (++vessel_reports_ % reports_a_pruning == 0) {
        repository_.forget_vessels(static_cast<std::size_t>(rules_.most_unregistered));
    }
}

Fleet::Result Fleet::take(const decode::Report& report, const Arrival& arrival) {
    Result result = take_report(report, arrival);
    if (result.unit == nullptr) {
        return result;
    }
    if (!report.user.empty()) {
        warn_of_shared_name(report, directory_.own_unit(directory_.sender(report.id)), arrival, repository_);
    }
    // An alarm says where the unit is, so it needs the verdict on its fix.
    if (result.outcome == FixOutcome::pending && report.alarm) {
        pending_alarms_.push_back({report, arrival, result.unit, result.fix});
    } else if (report.alarm) {
        const bool is_believed =
            result.outcome == FixOutcome::trusted || result.outcome == FixOutcome::other_device;
        raise_alarms(report, directory_.sender(report.id), *result.unit, is_believed ? &result.fix : nullptr,
                     arrival, repository_);
    }
    return result;
}

Verdicts Fleet::settle(Time now) {
    Verdicts verdicts = fixes_.settle(now);
    for (const PendingAlarm& alarm : std::exchange(pending_alarms_, {})) {
        const std::vector<Fix> stored = repository_.fixes(alarm.unit->id, {alarm.fix.time, alarm.fix.time});
        const auto fix = std::ranges::find(stored, alarm.fix.position, &Fix::position);
        const bool is_believed = fix != stored.end() && !is_suspect(fix->quality);
        raise_alarms(alarm.report, directory_.sender(alarm.report.id), *alarm.unit,
                     is_believed ? &alarm.fix : nullptr, alarm.arrival, repository_);
    }
    return verdicts;
}

Fleet::Result Fleet::take_report(const decode::Report& report, const Arrival& arrival) {
    if (is_foreign_vessel(report, arrival.received)) {
        take_foreign_vessel(report, arrival);
        return {};
    }

    Sender& sender = directory_.sender(report.id);
    Unit& own = directory_.own_unit(sender);
    const bool shows_clock = report.position && report.time && arrival.is_news();
    const JudgedTime judged = shows_clock ? follow_clock(*report.time, arrival, sender, repository_)
                                          : judge_time(report.time, arrival, sender);
    const Time believed = is_suspect(judged.quality) && report.time ? arrival.received : judged.time;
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
    if (report.status || (report.vessel && !report.position)) {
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

    Fix fix = fix_of(report, judged);
    fix.source = bound != nullptr ? own.id : 0;
    if (!report.position || report.is_heartbeat) {
        fixes_.take_no_fix(unit, fix, report.is_heartbeat, arrival);
        return {.unit = &unit};
    }
    const FixOutcome outcome = fixes_.take(unit, sender, fix, report.doubt, arrival);
    return {outcome, &unit, fix};
}

void Fleet::review(const std::string& code, Period period, Time now) {
    if (Unit* unit = directory_.find_own(code)) {
        fixes_.review(*unit, period, now);
    }
}

const Unit* Fleet::place_by_hand(const std::string& id, Position position, Time now) {
    Unit* unit = directory_.find(id, now);
    if (unit == nullptr || unit->retired) {
        return nullptr;
    }
    const Time time = fixes_.place_by_hand(*unit, position, now);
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
    // Only the nodes of a shared store have named shares.
    if (!share.name.empty()) {
        fixes_.note_all_losses(now);
    }
}

}  // namespace didban::fleet
