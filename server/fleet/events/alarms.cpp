#include "fleet/events/alarms.hpp"

#include "codes/persian.hpp"
#include "fleet/events/event_detector.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// People press a button several times, and some trackers repeat an alarm in every report.
constexpr Duration emergency_repeat = 2min;
/// While the alert is still on the dispatcher's screen, a second one adds little.
constexpr Duration open_emergency_repeat = 5min;
/// A low battery or a cut cable lasts, and a parked tracker may report it only once an hour.
constexpr Duration lasting_repeat = 90min;
/// A wrong clock may stand still, so the same time proves a repeat only for this long.
constexpr Duration wrong_clock_repeat = 1h;

constexpr Duration alarm_clock_tolerance = 5min;
/// An older time is more likely a wrong clock than a late message.
constexpr Duration oldest_alarm = std::chrono::days(30);

struct AlarmKind {
    enum Level { emergency, warning, routine };

    std::string name;
    Level level = emergency;
    Bilingual meaning;
};

std::vector<AlarmKind> read_alarm_kinds() {
    std::vector<AlarmKind> kinds;
    CsvReader reader(embedded_file("data/alarms.csv"));
    std::vector<std::string> cells;
    reader.next(cells);
    while (reader.next(cells)) {
        AlarmKind kind{cells.at(0), AlarmKind::emergency, {cells.at(2), cells.at(3)}};
        if (cells.at(1) == "warning") {
            kind.level = AlarmKind::warning;
        } else if (cells.at(1) == "routine") {
            kind.level = AlarmKind::routine;
        }
        kinds.push_back(std::move(kind));
    }
    return kinds;
}

/// An unknown name counts as an emergency, because missing one is worse than an alert too many.
AlarmKind alarm_kind(const std::string& name) {
    static const std::vector<AlarmKind> kinds = read_alarm_kinds();
    const auto known = std::ranges::find(kinds, ascii_lower(name),
                                         [](const AlarmKind& kind) { return ascii_lower(kind.name); });
    if (known != kinds.end()) {
        return *known;
    }
    return {name,
            AlarmKind::emergency,
            {"آلارم ردیاب: " + isolate_left_to_right(name), "the tracker reports the alarm " + name}};
}

struct AlarmTime {
    /// The time by the tracker's own clock, or the arrival if it gave none.
    Time sent;
    /// The time for the event.
    Time believed;
    bool is_clock_wrong = false;
    bool is_given = false;
};

AlarmTime alarm_time(const decode::Report& report, const Sender& sender, const Fix* fix,
                     const Arrival& arrival) {
    const std::optional<Time> sent = report.alarm->time ? report.alarm->time : report.time;
    if (!sent) {
        return {arrival.received, arrival.received};
    }
    // A trusted fix has had its clock corrected already.
    const Time corrected = fix != nullptr && sent == report.time ? fix->time : *sent - sender.clock_offset;
    const bool is_wrong =
        corrected > arrival.received + alarm_clock_tolerance || corrected < arrival.received - oldest_alarm;
    return {*sent, is_wrong ? arrival.received : std::min(corrected, arrival.received), is_wrong, true};
}

bool is_repeat_of(const AlarmEpisode& episode, const AlarmKind& kind, const AlarmTime& time,
                  const Arrival& arrival) {
    if (arrival.route == Arrival::retained) {
        // The broker hands over the same retained message at every start, and its arrival means nothing.
        if (!time.is_given) {
            return true;
        }
    } else if (time.is_clock_wrong && arrival.received - episode.received > wrong_clock_repeat) {
        return false;
    }
    Duration margin = lasting_repeat;
    if (kind.level == AlarmKind::emergency) {
        margin = episode.is_open ? open_emergency_repeat : emergency_repeat;
    }
    return Period{episode.reported.from - margin, episode.reported.to + margin}.contains(time.sent);
}

/// Adds "N minutes" in each language to the given words.
void append_minutes(Bilingual& message, const Bilingual& before, Duration length, const Bilingual& after) {
    const std::string minutes = std::to_string(std::chrono::round<std::chrono::minutes>(length).count());
    message.fa += before.fa + persian_digits(minutes) + " دقیقه" + after.fa;
    message.en += before.en + minutes + " min" + after.en;
}

Event alarm_event(const AlarmKind& kind, const Unit& unit, Time time, const std::optional<Fix>& place,
                  const Arrival& arrival) {
    const Bilingual who = code_phrase(unit.code);
    Event event{time,
                "alarm",
                unit.code,
                kind.name,
                kind.level != AlarmKind::routine,
                {who.fa + ": " + kind.meaning.fa, who.en + ": " + kind.meaning.en}};
    if (arrival.received - time > alarm_clock_tolerance) {
        append_minutes(event.message, {"؛ پیام با ", "; the message came "}, arrival.received - time,
                       {" تأخیر رسید", " late"});
    }
    if (!place) {
        event.message.fa += "؛ موقعیت معلوم نیست";
        event.message.en += "; the position is not known";
        return event;
    }
    event.position = place->position;
    if (time - place->time > 1min) {
        append_minutes(event.message, {"؛ موقعیت مربوط به ", "; the position is from "}, time - place->time,
                       {" قبل است", " earlier"});
    } else if (place->time - time > 1min) {
        append_minutes(event.message, {"؛ موقعیت مربوط به ", "; the position is from "}, place->time - time,
                       {" بعد است", " later"});
    }
    return event;
}

}  // namespace

void raise_alarms(const decode::Report& report, const Sender& sender, const Unit& unit, const Fix* fix,
                  const Arrival& arrival, FleetRepository& repository) {
    if (!report.alarm || arrival.route == Arrival::file) {
        return;
    }
    const AlarmTime time = alarm_time(report, sender, fix, arrival);
    // A suspect position would send help to the wrong place, so the last trusted one is given instead.
    const std::optional<Fix> place = fix != nullptr ? *fix : repository.last_position(unit.id).marker;
    for (const std::string& name : report.alarm->names) {
        const AlarmKind kind = alarm_kind(name);
        std::vector<AlarmEpisode> episodes = repository.alarm_episodes(sender.key, kind.name);
        const auto repeated = std::ranges::find_if(episodes, [&](const AlarmEpisode& episode) {
            return is_repeat_of(episode, kind, time, arrival);
        });
        if (repeated == episodes.end()) {
            repository.add_event(alarm_event(kind, unit, time.believed, place, arrival));
            repository.save_alarm_episode(
                {sender.key, kind.name, {time.sent, time.sent}, arrival.received, unit.code, time.believed});
        } else if (arrival.is_news()) {
            repeated->reported = {std::min(repeated->reported.from, time.sent),
                                  std::max(repeated->reported.to, time.sent)};
            repeated->received = arrival.received;
            repository.save_alarm_episode(*repeated);
        }
    }
}

}  // namespace didban::fleet
