#include "fleet/position/track_reviser.hpp"

#include <map>

#include "fleet/position/judging/quality.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// How far back a new fix can change verdicts. A unit that has just jumped may be coming back from a long
/// stay at a false place, so more is read for it.
constexpr Duration usual_look_back = 30min;
constexpr Duration longest_look_back = 2h;

/// A late fix is judged with this much of what came after it.
constexpr Duration look_ahead = 6h;

/// A unit that was not placed for this long starts afresh.
constexpr Duration oldest_context = std::chrono::days(60);

std::set<UnitId> devices_apart(const Unit& unit) {
    std::set<UnitId> devices;
    for (const std::string_view name : unit.conditions) {
        if (name.starts_with(condition::device_apart)) {
            devices.insert(
                static_cast<UnitId>(whole_number(name.substr(condition::device_apart.size())).value_or(0)));
        }
    }
    return devices;
}

}  // namespace

/// The fixes that are judged together, and the result.
struct TrackReviser::Window {
    /// As stored. A new fix has Quality::no_fix here, so that any verdict is a change.
    std::vector<Fix> before;
    std::vector<Fix> after;
    /// The first ones are the last believed fixes before the window. They only show where the unit was.
    std::size_t context = 0;
    /// The fixes from this one on lack too much of what followed them, so their verdicts are not stored.
    std::size_t end = 0;
    bool reaches_present = false;

    std::map<UnitId, TrackEnd> ends;
    DeviceChoice choice;

    bool has_changed(std::size_t index) const {
        return index < end && before[index].quality != after[index].quality;
    }
    bool has_joined_or_left_track(std::size_t index) const {
        return has_changed(index) && is_trusted(before[index].quality) != is_trusted(after[index].quality);
    }
};

std::string apart_condition(UnitId device) {
    return fmt::format("{}{}", condition::device_apart, device);
}

std::vector<Fix> placing_fixes_before(FleetRepository& repository, UnitId unit, Time time,
                                      std::size_t count) {
    std::vector<Fix> found;
    const std::optional<Fix> marker = repository.last_position(unit).marker;
    if (!marker) {
        return found;
    }
    Time to = std::min(time - 1ms, marker->time);
    for (Duration span = 2min; found.size() < count && span < 8 * oldest_context; span *= 8) {
        std::vector<Fix> earlier = repository.context_fixes(unit, {to - span, to});
        std::erase_if(earlier, [](const Fix& fix) { return !places_unit(fix.quality); });
        found.insert(
            found.begin(),
            earlier.end() - static_cast<std::ptrdiff_t>(std::min(earlier.size(), count - found.size())),
            earlier.end());
        to -= span + 1ms;
    }
    return found;
}

TrackReviser::Window TrackReviser::read_window(const Unit& unit, const Review& review) {
    const LastPosition last = repository_.last_position(unit.id);
    Time start = review.period.from - (last.doubt == Quality::jump ? longest_look_back : usual_look_back);
    std::vector<Fix> fixes = placing_fixes_before(repository_, unit.id, start, most_weak_fixes + 1);
    // What lies before a break says nothing about the place after it.
    const auto last_break = std::find_if(fixes.rbegin(), fixes.rend(), [](const Fix& fix) {
        return fix.quality == Quality::recovered || fix.quality == Quality::manual;
    });
    if (last_break != fixes.rend()) {
        fixes.erase(fixes.begin(), std::prev(last_break.base()));
    }
    // A doubted sequence must be read from its start, or it would seem to be within reach.
    if (!fixes.empty()) {
        start = std::max(fixes.back().time + 1ms, start - longest_look_back);
    }

    const Time end = review.period.to + look_ahead;
    Window window{.context = fixes.size(), .reaches_present = !last.marker || last.marker->time <= end};
    std::vector<Fix> new_fixes = review.new_fixes;
    for (Fix& fix : new_fixes) {
        fix.quality = Quality::no_fix;
    }
    std::ranges::copy(merge_fixes(repository_.fixes(unit.id, {start, end}), new_fixes),
                      std::back_inserter(fixes));
    window.end = window.reaches_present
                     ? fixes.size()
                     : std::ranges::upper_bound(fixes, end - usual_look_back, {}, &Fix::time) - fixes.begin();
    window.before = std::move(fixes);
    return window;
}

void TrackReviser::judge(const Unit& unit, Window& window) {
    window.ends.clear();
    for (const Fix& fix : window.after) {
        if (is_revisable(fix.quality)) {
            window.ends[fix.source];
        }
    }
    const std::vector<Disturbance> areas = interference_.areas();
    for (auto& [source, end] : window.ends) {
        std::vector<Fix*> own;
        std::size_t settled = 0;
        for (std::size_t index = 0; index < window.after.size(); ++index) {
            Fix& fix = window.after[index];
            if (fix.quality == Quality::manual || (fix.source == source && is_revisable(fix.quality))) {
                own.push_back(&fix);
                settled += index < window.context ? 1 : 0;
            }
        }
        end = judge_track(own, settled, areas, unit.mobility, rules_);
    }

    const auto first =
        std::ranges::find_if(window.before, [](const Fix& fix) { return is_trusted(fix.quality); });
    const UnitId followed = first != window.before.end() ? first->source : window.after.front().source;
    window.choice = choose_devices(window.after, {followed, devices_apart(unit)}, unit.mobility, rules_);
    std::erase_if(window.choice.apart, [&](UnitId device) { return !window.ends.contains(device); });
}

void TrackReviser::revise(Unit& unit, const Review& review, Verdicts& verdicts) {
    Window window = read_window(unit, review);
    if (window.before.empty()) {
        return;
    }
    const auto judge_afresh = [&] {
        window.after = merge_fixes(window.before, review.new_fixes);
        judge(unit, window);
    };
    judge_afresh();

    std::vector<Disturbance> spoofed;
    if (window.reaches_present) {
        const auto jumped = std::ranges::find_if(
            window.ends, [](const auto& entry) { return entry.second.jump.has_value(); });
        spoofed =
            interference_.note_jump(unit, jumped != window.ends.end() ? jumped->second.jump : std::nullopt,
                                    events_.station_of(unit), review.arrival);
    }
    if (!spoofed.empty()) {
        judge_afresh();
    }

    store_verdicts(unit, review, window, verdicts);
    if (window.reaches_present) {
        store_latest_news(unit, review, window);
        store_conditions(unit, review, window);
    }
    revise_events(unit, review, window);

    for (const Disturbance& jump : spoofed) {
        if (jump.unit != unit.id) {
            revise(directory_.unit(jump.unit),
                   {.period = {jump.period.from, std::max(jump.period.from, review.arrival.received)},
                    .arrival = review.arrival},
                   verdicts);
        }
    }
}

void TrackReviser::store_verdicts(const Unit& unit, const Review& review, const Window& window,
                                  Verdicts& verdicts) {
    const std::optional<Fix> marker = repository_.last_position(unit.id).marker;
    bool has_lost_marker = false;
    std::optional<Fix> previous;
    for (std::size_t index = 0; index < window.end; ++index) {
        const Fix& fix = window.after[index];
        if (window.has_changed(index)) {
            repository_.record({unit.id, fix}, review.arrival.received);
            has_lost_marker |= marker && fix.time == marker->time && !places_unit(fix.quality);
            verdicts.suspect +=
                window.before[index].quality == Quality::no_fix && is_suspect(fix.quality) ? 1 : 0;
        }
        if (is_trusted(fix.quality)) {
            if (window.has_joined_or_left_track(index)) {
                verdicts.trusted.push_back({&unit, with_real_speed(previous, fix)});
            }
            previous = fix;
        }
    }
    if (has_lost_marker) {
        repository_.rewind_marker(unit.id);
    }
}

void TrackReviser::store_latest_news(const Unit& unit, const Review& review, const Window& window) {
    const LastPosition last = repository_.last_position(unit.id);
    const auto latest = std::find_if(window.after.rbegin(), window.after.rend(), [](const Fix& fix) {
        return is_revisable(fix.quality) && fix.quality != Quality::other_device;
    });
    if (latest == window.after.rend() || !review.is_latest_news) {
        return;
    }
    const bool is_new = std::ranges::binary_search(review.new_fixes, *latest, comes_before);
    const bool is_current = !last.marker || latest->time >= last.marker->time;
    // One device's doubtful fix says nothing against a unit that follows another one.
    const bool is_covered = last.marker && is_trusted(last.marker->quality) &&
                            last.marker->source != latest->source &&
                            latest->time - last.marker->time <= device_silence;
    const Fix& news = is_covered ? *last.marker : *latest;
    if (is_current && (is_new || is_revisable(last.doubt)) && news.quality != last.doubt) {
        repository_.record({.unit = unit.id, .fix = news, .current = true}, review.arrival.received);
    }
}

void TrackReviser::store_conditions(Unit& unit, const Review& review, const Window& window) {
    bool is_open = false;
    bool is_spoofed = false;
    for (const auto& [source, end] : window.ends) {
        const auto latest = std::find_if(
            window.after.rbegin(), window.after.rend(),
            [device = source](const Fix& fix) { return fix.source == device && is_revisable(fix.quality); });
        is_open |= end.is_open;
        if (latest->quality == Quality::interference) {
            is_spoofed |= interference_.note_spoofed_fix(unit, *latest, review.arrival);
        }
        // A spoofer that has moved its false position still holds the unit.
        is_spoofed |= latest->quality == Quality::jump && unit.is(condition::spoofed);
    }
    unit.set(condition::unconfirmed, is_open, repository_);
    unit.set(condition::spoofed, is_spoofed, repository_);

    const std::set<UnitId> were_apart = devices_apart(unit);
    for (const UnitId device : were_apart) {
        unit.set(apart_condition(device), window.choice.apart.contains(device), repository_);
    }
    for (const UnitId device : window.choice.apart) {
        if (unit.set(apart_condition(device), true, repository_) && were_apart.empty() &&
            review.arrival.is_news()) {
            const auto name_of = [&](UnitId source) {
                return source == 0 ? unit.code : directory_.unit(source).code;
            };
            const Bilingual followed = code_phrase(name_of(window.choice.followed));
            const Bilingual other = code_phrase(name_of(device));
            const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
            Event event = unit_event(
                unit, review.arrival.received, "devices_disagree",
                {fmt::format(
                     "دو ردیابش در دو جای مختلف‌اند؛ نقشه {} را نشان "
                     "می‌دهد، "
                     "نه "
                     "{} "
                     "را",
                     followed.fa, other.fa),
                 fmt::format("has two trackers in different places; the map follows {}, and not {}",
                             followed.en, other.en)},
                marker ? std::optional(marker->position) : std::nullopt);
            event.subject = name_of(device);
            repository_.add_event(event);
        }
    }
}

void TrackReviser::revise_events(Unit& unit, const Review& review, const Window& window) {
    const auto followed = window.ends.find(window.choice.followed);
    const bool is_open = followed != window.ends.end() && window.reaches_present;
    const Time unconfirmed = is_open ? followed->second.unconfirmed.value_or(latest_time) : latest_time;

    // An event rests on a fix and on the one before it, so the period reaches one fix beyond the changes on
    // each side. The one before may also have been waiting to be confirmed.
    std::vector<Fix> track;
    std::optional<Period> changed;
    bool follows_change = false;
    for (std::size_t index = 0; index < window.after.size(); ++index) {
        const Fix& fix = window.after[index];
        const bool is_change = window.has_joined_or_left_track(index);
        if (is_change && !changed) {
            changed = Period{track.empty() ? fix.time : track.back().time, fix.time};
        }
        if (is_change || follows_change) {
            changed->to = fix.time;
        }
        follows_change = is_change || (follows_change && !is_trusted(fix.quality));
        if (places_unit(fix.quality) && fix.time != unconfirmed) {
            track.push_back(fix);
        }
    }
    if (changed) {
        events_.revise(unit, {track, *changed, window.reaches_present}, review.arrival);
    }
}

}  // namespace didban::fleet
