#include "fleet/status/timing.hpp"

#include <algorithm>

#include "fleet/status/radio.hpp"
#include "fleet/status/repeats.hpp"
#include "fleet/status/transitions.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// A time that is this near to its arrival is believed as it is.
constexpr Duration believed_skew = 15s;
/// The network and the rounding to whole seconds explain a delay of this length.
constexpr Duration usual_delay = 3s;
/// Two delays that differ by no more than this have the same cause.
constexpr Duration same_delay = 5s;
/// Reports that arrive within this time of each other may be one backlog, so their delays prove nothing.
constexpr Duration backlog_span = 30s;
/// One message alone is taken for that of a wrong clock only up to this error.
constexpr Duration small_clock_error = 5min;
/// A longer delay is never blamed on the clock.
constexpr Duration slowest_clock = 90min;
/// Times that are further apart than this were not read from the same setting of a clock.
constexpr Duration clock_memory = 24h;
/// A tracker whose clock was never set counts from some earlier year.
constexpr Time oldest_status = std::chrono::sys_days(std::chrono::year(2015) / 1 / 1);
constexpr std::size_t neighbour_count = 12;

/// How long after its own time an earlier report of the device arrived.
struct DelaySample {
    Duration delay;
    Time received;
};

/// It is negative for a message that was dated ahead, and 0 if the arrival is not known.
Duration delay_of(const StatusEntry& entry) {
    return entry.received && entry.sent ? *entry.received - *entry.sent : 0ms;
}

std::vector<DelaySample> delay_samples(const StatusEntry& entry, const std::vector<StatusEntry>& neighbours,
                                       const LastPosition& position) {
    std::vector<DelaySample> samples;
    for (const StatusEntry& other : neighbours) {
        if (other.received) {
            samples.push_back({delay_of(other), *other.received});
        }
    }
    if (position.marker && position.heard && is_trusted(position.marker->quality) &&
        position.marker->source == entry.device) {
        samples.push_back({*position.heard - position.marker->time, *position.heard});
    }
    return samples;
}

/// Returns how slow the device's clock is, if it is known. The clock cannot be slower than the shortest
/// delay, and it is that slow if two reports agree on it and they are not one backlog. They are not if one
/// came a while ago, or before `server_entry`.
std::optional<Duration> clock_lag(const std::vector<DelaySample>& samples, Duration delay, Time now,
                                  Time server_entry) {
    Duration shortest = delay;
    for (const DelaySample& sample : samples) {
        shortest = std::min(shortest, sample.delay);
    }
    int agreeing = delay - shortest <= same_delay ? 1 : 0;
    bool is_steady = false;
    for (const DelaySample& sample : samples) {
        if (sample.delay - shortest <= same_delay) {
            ++agreeing;
            is_steady = is_steady || sample.received <= std::max(server_entry, now - backlog_span);
        }
    }
    if (agreeing < 2 || !is_steady || shortest <= usual_delay || shortest > slowest_clock) {
        return std::nullopt;
    }
    return shortest;
}

/// Returns true if nothing speaks against a slow clock: the device has never been quicker than this, and it
/// is not in the middle of a backlog.
bool may_be_slow(const std::vector<DelaySample>& samples, Duration delay, Time server_entry) {
    return delay <= small_clock_error && std::ranges::none_of(samples, [&](const DelaySample& sample) {
               return sample.delay < delay - same_delay ||
                      (sample.received > server_entry && sample.delay > delay + same_delay);
           });
}

}  // namespace

StatusTiming::StatusTiming(UnitId unit, FleetRepository& repository, const Standards& standards)
    : unit_(unit),
      repository_(repository),
      log_(repository.statuses()),
      standards_(standards),
      last_(log_.last_before(unit, latest_time)) {}

Time StatusTiming::after_last(Time now) const {
    return last_.id == 0 ? now : std::max(now, last_.time + 1ms);
}

bool StatusTiming::is_breakdown(const StatusEntry& entry) const {
    return signal_of(entry.said, "", standards_) == "out_of_service";
}

/// A message that is known already was usually delivered twice. But a clock that stands still gives the same
/// time to every message, and then the crew may really have said it again.
bool StatusTiming::is_duplicate(const StatusEntry& entry, const Arrival& arrival,
                                const std::vector<StatusEntry>& neighbours) const {
    std::int64_t known_id = 0;
    for (const StatusEntry& known : neighbours) {
        if (known.sent == entry.sent && known.said == entry.said && known.value == entry.value &&
            known.said_crew == entry.said_crew) {
            known_id = std::max(known_id, known.id);
        }
    }
    if (known_id == 0) {
        return false;
    }
    if (entry.source != StatusSource::tracker || !arrival.is_news()) {
        return true;
    }
    bool has_said_more = false;
    for (const StatusEntry& other : neighbours) {
        if (other.device != entry.device || other.id <= known_id) {
            continue;
        }
        if (other.sent > entry.sent) {
            // The clock has moved on, so it does not stand still.
            return true;
        }
        has_said_more = has_said_more || other.sent == entry.sent;
    }
    const bool is_clock_unset = entry.time < oldest_status;
    if (is_breakdown(entry)) {
        return !has_said_more && (!is_clock_unset || last_.status == "out_of_service");
    }
    return !has_said_more || !is_clock_unset;
}

LogPosition StatusTiming::place(const StatusEntry& entry, const Arrival& arrival) const {
    std::vector<StatusEntry> neighbours;
    if (entry.sent || arrival.route == Arrival::retained) {
        neighbours = log_.sent_around(unit_, entry.source, entry.sent, neighbour_count);
    }
    if (is_duplicate(entry, arrival, neighbours)) {
        return {.is_duplicate = true};
    }
    if (!entry.sent || (entry.time < oldest_status && arrival.route != Arrival::file)) {
        return place_untimed(entry, arrival);
    }
    std::erase_if(neighbours, [&](const StatusEntry& other) {
        return other.device != entry.device || !other.sent ||
               std::chrono::abs(*other.sent - *entry.sent) > clock_memory;
    });

    // Whatever the error of a device's clock is, its own times give the order of its own messages.
    LogPosition position_in_log{.time = estimate(entry, arrival, neighbours)};
    Time earliest = earliest_time;
    Time latest = latest_time;
    for (StatusEntry& other : neighbours) {
        if (other.sent > entry.sent) {
            if (must_precede(entry, other)) {
                latest = std::min(latest, other.time);
            }
            continue;
        }
        const bool is_uncorrected = entry.time == entry.sent;
        const bool was_moved_too_far =
            other.time - *other.sent > std::max(delay_of(entry), 0ms) + same_delay &&
            other.time > position_in_log.time + same_delay;
        if (is_uncorrected && was_moved_too_far) {
            other.time = std::max(*other.sent, earliest);
            position_in_log.moved_back.push_back(other);
        }
        earliest = std::max(earliest, other.time);
    }
    position_in_log.time = std::max(position_in_log.time, earliest);
    if (latest >= earliest) {
        position_in_log.time = std::min(position_in_log.time, latest);
    }
    return position_in_log;
}

/// `later` came first, but has a later time. If that time was in the future, either the new entry is a
/// delayed message of a fast clock, or the clock is right again. In doubt, the order is chosen that keeps a
/// broken unit out of service.
bool StatusTiming::must_precede(const StatusEntry& entry, const StatusEntry& later) const {
    const Duration delay = *entry.received - entry.time;
    if (delay_of(later) >= -believed_skew || delay < -believed_skew) {
        return true;
    }
    if (is_breakdown(entry)) {
        return false;
    }
    return delay > believed_skew || (is_breakdown(later) && delay_of(later) >= -small_clock_error);
}

Time StatusTiming::estimate(const StatusEntry& entry, const Arrival& arrival,
                            const std::vector<StatusEntry>& neighbours) const {
    const Time now = arrival.received;
    const Duration delay = now - entry.time;
    // The times of a dispatcher and of a file are meant as they are, and a corrected time needs no second
    // correction.
    const bool judges_clock = entry.source == StatusSource::tracker && entry.device != crew_page_device &&
                              arrival.is_news() && entry.time == entry.sent;
    std::vector<DelaySample> samples;
    if (judges_clock) {
        samples = delay_samples(entry, neighbours, repository_.last_position(unit_));
    }

    if (delay < -believed_skew) {
        // Nothing comes from the future. If the clock has been seen further ahead, this message was also
        // delayed.
        Duration shortest = delay;
        for (const DelaySample& sample : samples) {
            shortest = std::min(shortest, sample.delay);
        }
        return delay - shortest <= same_delay ? after_last(now) : entry.time + shortest;
    }

    // This is the last entry that the server dated, and that this message would come before.
    Time server_entry = earliest_time;
    if (last_.id != 0 && last_.time >= entry.time) {
        for (const StatusEntry& other : log_.entries_from(unit_, entry.time, 4 * neighbour_count)) {
            if (!other.sent && other.source != StatusSource::gps) {
                server_entry = other.time;
            }
        }
    }
    const Time just_now = std::max(now, server_entry + 1ms);
    if (const std::optional<Duration> lag = clock_lag(samples, delay, now, server_entry)) {
        return delay - *lag < usual_delay ? just_now : entry.time + *lag;
    }
    if (server_entry == earliest_time) {
        return entry.time;
    }
    // A time in whole seconds stands for any moment of that second.
    const bool is_whole_second = entry.time == std::chrono::floor<std::chrono::seconds>(entry.time);
    if (delay < usual_delay && server_entry < entry.time + (is_whole_second ? 1000ms : 1ms)) {
        return server_entry + 1ms;
    }
    // A crew that sets out just after it was sent is answering the dispatch, even if its clock says
    // otherwise.
    const std::string signal = signal_of(entry.said, "", standards_);
    if (judges_clock && arrival.route == Arrival::live && last_.is_on_mission() &&
        stated_status(last_) == "dispatched" && (signal == "heading" || signal == "en_route") &&
        may_be_slow(samples, delay, server_entry)) {
        return just_now;
    }
    return entry.time;
}

LogPosition StatusTiming::place_untimed(const StatusEntry& entry, const Arrival& arrival) const {
    if (arrival.route == Arrival::retained) {
        // A retained message may be of any age, so it must neither end a mission nor put a unit back in
        // service.
        if (last_.is_on_mission() || last_.status == "out_of_service") {
            return {.is_duplicate = !is_breakdown(entry) || last_.status == "out_of_service",
                    .time = after_last(arrival.received)};
        }
    } else if (arrival.route == Arrival::delayed) {
        Time earliest = earliest_time;
        for (const StatusEntry& own : log_.sent_around(unit_, StatusSource::tracker, std::nullopt, 1)) {
            earliest = own.time;
        }
        return {.time = before_dispatcher(entry, arrival, earliest)};
    }
    return {.time = after_last(arrival.received)};
}

/// A message without a time that waited in the broker goes before whatever dispatchers did while it waited.
/// It never goes before `earliest`, which is the time of the tracker's previous message.
Time StatusTiming::before_dispatcher(const StatusEntry& entry, const Arrival& arrival, Time earliest) const {
    Time time = after_last(arrival.received);
    for (const StatusSource source : {StatusSource::mission, StatusSource::dispatcher}) {
        // A dispatcher who did not know of a breakdown has not overruled it.
        if (source == StatusSource::dispatcher && is_breakdown(entry)) {
            continue;
        }
        for (const StatusEntry& other : log_.sent_around(unit_, source, std::nullopt, neighbour_count)) {
            if (other.time > std::max(arrival.waiting_since, earliest)) {
                time = std::min(time, other.time - 1ms);
            }
        }
    }
    return time;
}

}  // namespace didban::fleet
