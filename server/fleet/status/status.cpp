#include "fleet/status/status.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "fleet/events/event_detector.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

std::optional<Code> radio_code(std::string_view said, const Standards& standards) {
    try {
        return said.find_first_of("0123456789") == std::string_view::npos
                   ? std::nullopt
                   : std::optional(parse_radio_code(said, standards));
    } catch (const InputError&) {
        return std::nullopt;
    }
}

bool is_flagged(const Code& code, std::string_view flag) {
    return lookup(code.parts, flag) == Value(true);
}

/// Returns the canonical spelling of a status or a radio code, or an empty string for any other text.
std::string spell(std::string_view typed, const Standards& standards) {
    for (const std::string_view status : all_statuses) {
        if (search_key(status) == search_key(typed)) {
            return std::string(status);
        }
    }
    const std::optional<Code> code = radio_code(normalize(typed), standards);
    return code ? code->text : "";
}

/// A rule is a status, or "A, or B after C". Saying it again once it has given B changes nothing.
std::string apply_rule(std::string_view rule, const std::string& previous) {
    const std::vector<std::string_view> words = split(rule, ' ');
    if (words.size() != 5) {
        return rule.empty() ? previous : std::string(rule);
    }
    return std::string(previous == words[4] || previous == words[2] ? words[2]
                                                                    : split(words[0], ',').front());
}

void follow(const StatusEntry& previous, StatusEntry& entry, const Standards& standards) {
    const std::optional<Code> code = radio_code(entry.said, standards);
    entry.status =
        apply_rule(code ? to_text(lookup(code->parts, "sets_status")) : entry.said, previous.status);
    entry.crew = entry.said_crew ? entry.said_crew : previous.crew;
}

/// Stores the entry and corrects the statuses after it. Returns false if it was stored before.
bool store_in_order(UnitId unit, const StatusEntry& entry, const Standards& standards,
                    FleetRepository& repository) {
    std::vector<StatusEntry> entries = repository.statuses(unit, entry.time);
    if (std::ranges::any_of(entries, [&](const StatusEntry& known) {
            return known.time == entry.time && known.said == entry.said && known.said_crew == entry.said_crew;
        })) {
        return false;
    }
    auto place = entries.insert(std::ranges::upper_bound(entries, entry.time, {}, &StatusEntry::time), entry);
    for (; place != entries.end(); ++place) {
        const auto before = std::pair(place->status, place->crew);
        follow(place == entries.begin() ? StatusEntry() : *std::prev(place), *place, standards);
        if (place->id != 0 && before == std::pair(place->status, place->crew)) {
            break;
        }
        repository.save_status(unit, *place);
    }
    return true;
}

void raise_alert(const Unit& unit, const Code& code, Time time, FleetRepository& repository) {
    const bool is_private = is_flagged(code, "private");
    const std::optional<Fix>& marker = repository.last_position(unit.id).marker;
    Event event = unit_event(
        unit, time, "radio_alert",
        is_private ? Bilingual{"پیام فوری دارد؛ با بی‌سیم تماس بگیرید",
                               "has an urgent message; call it by radio"}
                   : Bilingual{"اعلام کرد: " + code.meaning.fa, "reports: " + code.meaning.en},
        marker ? std::optional(marker->position) : std::nullopt);
    event.subject = is_private ? "" : code.text;
    event.alert = true;
    repository.add_event(event);
}

}  // namespace

std::string take_status(const Unit& unit, const decode::StatusReport& report, Time time,
                        const Arrival& arrival, const Standards& standards, FleetRepository& repository) {
    StatusEntry entry{.time = time, .said = spell(report.code, standards)};
    std::vector<std::string> problems;
    if (entry.said.empty() && !report.code.empty()) {
        problems.emplace_back("what was said is neither a radio code nor a status");
    }
    std::vector<std::string> crew;
    for (std::size_t index = 0; report.crew && index < report.crew->size(); ++index) {
        const std::optional<Code> code = try_parse_code((*report.crew)[index], standards);
        if (code && code->kind == CodeKind::ems_personnel) {
            crew.push_back(code->text);
        } else {
            problems.push_back(fmt::format("crew member {} has no personnel code such as P52128", index + 1));
        }
    }
    entry.said_crew = report.crew ? std::optional(join(crew, ";")) : std::nullopt;

    if ((!entry.said.empty() || entry.said_crew) && store_in_order(unit.id, entry, standards, repository)) {
        if (const auto code = radio_code(entry.said, standards);
            code && is_flagged(*code, "alert") && arrival.is_news()) {
            raise_alert(unit, *code, time, repository);
        }
    }
    return join(problems, "; ");
}

bool mentions_private_code(std::string_view bytes, const Standards& standards) {
    const std::string text = normalize(bytes);
    // Dates, times and decimals are single words, so the 10-15 in 2026-10-15 is no code.
    constexpr std::string_view word_letters = "0123456789-./";
    for (std::size_t start = text.find_first_of("0123456789"); start != std::string::npos;) {
        const std::size_t end = std::min(text.find_first_not_of(word_letters, start), text.size());
        const std::string_view word =
            std::string_view(text).substr(start, text.find_last_of("0123456789", end - 1) + 1 - start);
        const bool is_bare_value = start > 0 && text[start - 1] == ':' &&
                                   word.find('-') == std::string_view::npos &&
                                   text.find("radio") == std::string::npos;
        if (word.size() >= 3 && word.size() <= 6 && !is_bare_value &&
            word.find_first_of("./") == std::string_view::npos) {
            if (const auto code = radio_code(word, standards); code && is_flagged(*code, "private")) {
                return true;
            }
        }
        start = text.find_first_of("0123456789", end);
    }
    return false;
}

}  // namespace didban::fleet
