#include "fleet/status/status_log.hpp"

#include <algorithm>

#include "fleet/events/event_detector.hpp"
#include "fleet/status/timing.hpp"
#include "fleet/status/transitions.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// A late entry seldom changes more than a few after it, so the log is read in pages that start small.
constexpr std::size_t first_page_size = 8;

bool leads_to_same(const StatusEntry& one, const StatusEntry& other) {
    return one.state() == other.state() && one.recent == other.recent;
}

}  // namespace

StatusLog::StatusLog(const Unit& unit, FleetRepository& repository, const Standards& standards)
    : unit_(unit), repository_(repository), log_(repository.statuses()), standards_(standards) {}

StatusEntry StatusLog::last() const {
    return log_.last_before(unit_.id, latest_time);
}

std::optional<Time> StatusLog::take(const StatusMessage& message, const StatusOrigin& origin) {
    if (message.said.empty() && !message.crew) {
        return std::nullopt;
    }
    StatusEntry entry{.time = origin.corrected,
                      .said = message.said,
                      .value = message.value,
                      .said_crew = message.crew,
                      .source = origin.source,
                      .device = origin.device,
                      .received = origin.arrival.received};
    // Some trackers send 0 when they have no time.
    if (origin.sent > Time()) {
        entry.sent = origin.sent;
    }
    const LogPosition position_in_log =
        StatusTiming(unit_.id, repository_, standards_).place(entry, origin.arrival);
    if (position_in_log.is_duplicate) {
        return std::nullopt;
    }
    std::optional<Time> changed_from;
    if (!position_in_log.moved_back.empty()) {
        for (const StatusEntry& moved : position_in_log.moved_back) {
            log_.save(unit_.id, moved);
        }
        changed_from = position_in_log.moved_back.front().time;
        replay({*changed_from, latest_time});
    }
    entry.time = position_in_log.time;
    const StatusEntry previous = insert(entry);
    if (origin.arrival.is_news()) {
        raise_events(entry, previous);
    }
    // A late entry can change the entries after it even if it changes nothing itself.
    if (entry.is_change || previous.time == entry.time || last().time > entry.time) {
        changed_from = std::min(changed_from.value_or(entry.time), entry.time);
    }
    return changed_from;
}

Time StatusLog::add_dispatch(Time now) {
    StatusEntry entry{.time = StatusTiming(unit_.id, repository_, standards_).after_last(now),
                      .said = "dispatched",
                      .source = StatusSource::mission,
                      .received = now};
    if (last().status == "out_of_service") {
        entry.value = sent_anyway_value;
    }
    insert(entry);
    return entry.time;
}

Time StatusLog::add_release(Time now) {
    StatusEntry entry{.time = StatusTiming(unit_.id, repository_, standards_).after_last(now),
                      .value = std::string(released_value),
                      .source = StatusSource::mission,
                      .received = now};
    // The radio log shows the status that the dispatcher's action led to.
    apply_transition(last(), entry, service_of(unit_, standards_), standards_);
    entry.said = entry.status;
    log_.save(unit_.id, entry);
    return entry.time;
}

std::optional<Time> StatusLog::add_observation(std::string_view signal, Time time) {
    const StatusEntry previous = last();
    StatusEntry entry{.time = previous.id == 0 ? time : std::max(time, previous.time + 1ms),
                      .value = std::string(signal),
                      .source = StatusSource::gps};
    apply_transition(previous, entry, service_of(unit_, standards_), standards_);
    if (!entry.is_change) {
        return std::nullopt;
    }
    entry.said = entry.status;
    log_.save(unit_.id, entry);
    return entry.time;
}

StatusEntry StatusLog::insert(StatusEntry& entry) {
    StatusEntry previous = log_.last_before(unit_.id, entry.time + 1ms);
    const bool is_among_equal_times =
        previous.id != 0 && previous.time == entry.time && previous.sent > entry.sent;
    apply_transition(previous, entry, service_of(unit_, standards_), standards_);
    log_.save(unit_.id, entry);
    if (is_among_equal_times) {
        // The entry belongs before `previous`, so all the entries of that millisecond are worked out again.
        replay({entry.time, entry.time});
    } else if (!leads_to_same(entry, previous)) {
        replay({entry.time + 1ms, entry.time});
    }
    return previous;
}

void StatusLog::replay(Period period) {
    const Service service = service_of(unit_, standards_);
    StatusEntry previous = log_.last_before(unit_.id, period.from);
    std::size_t done = 0;
    for (std::size_t limit = first_page_size;; limit *= 4) {
        std::vector<StatusEntry> entries = log_.entries_from(unit_.id, period.from, limit);
        for (; done < entries.size(); ++done) {
            StatusEntry& entry = entries[done];
            const StatusEntry stored = entry;
            apply_transition(previous, entry, service, standards_);
            const bool is_settled = leads_to_same(entry, stored);
            if (!is_settled || entry.is_change != stored.is_change) {
                log_.save(unit_.id, entry);
            }
            if (is_settled && entry.time > period.to) {
                return;
            }
            previous = entry;
        }
        if (entries.size() < limit) {
            return;
        }
    }
}

void StatusLog::raise_events(const StatusEntry& entry, const StatusEntry& previous) {
    std::optional<Position> position;
    if (const std::optional<Fix>& marker = repository_.last_position(unit_.id).marker) {
        position = marker->position;
    }
    const auto raise = [&](std::string_view kind, const Bilingual& what, const std::string& subject,
                           bool is_alert) {
        Event event = unit_event(unit_, entry.time, kind, what, position);
        event.subject = subject;
        event.alert = is_alert;
        repository_.add_event(event);
    };
    // A breakdown during a mission is reported by Missions, which knows the incident.
    if (previous.status == "transporting" && entry.status == "out_of_service" && !previous.is_on_mission()) {
        raise("unit_needed",
              {"هنگام انتقال بیمار از خدمت خارج شد؛ واحد دیگری بفرستید",
               "went out of service while carrying a patient; send another unit"},
              "", true);
    }
    const std::optional<Code> code = find_radio_code(entry.said, standards_);
    if (!code) {
        return;
    }
    if (is_private_code(*code)) {
        if (is_alert_code(*code)) {
            raise("radio_alert",
                  {"پیام فوری دارد؛ با بی‌سیم تماس بگیرید",
                   "has an urgent message; call it by radio"},
                  "", true);
        }
    } else if (is_alert_code(*code)) {
        const Bilingual meaning =
            meaning_with(*code, mentions_private_code(entry.value, standards_) ? "" : entry.value);
        raise("radio_alert", {"اعلام کرد: " + meaning.fa, "reports: " + meaning.en}, code->text, true);
    } else if (is_odometer_code(*code) && !entry.value.empty()) {
        const Bilingual meaning = meaning_with(*code, entry.value);
        raise("odometer", {"اعلام کرد: " + meaning.fa, "reports: " + meaning.en}, entry.value, false);
    }
}

}  // namespace didban::fleet
