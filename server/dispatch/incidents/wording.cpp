#include "dispatch/incidents/wording.hpp"

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "dispatch/phrases.hpp"
#include "fleet/events/event_detector.hpp"
#include "util/text.hpp"

namespace didban::dispatch {
namespace {

Bilingual joined_by(const std::vector<Bilingual>& parts, const Bilingual& separator) {
    Bilingual whole;
    for (const Bilingual& part : parts) {
        if (!whole.en.empty()) {
            whole = {whole.fa + separator.fa, whole.en + separator.en};
        }
        whole = {whole.fa + part.fa, whole.en + part.en};
    }
    return whole;
}

Bilingual with_commas(const std::vector<Bilingual>& parts) {
    return joined_by(parts, {"، ", ", "});
}

Bilingual with_semicolons(const std::vector<Bilingual>& parts) {
    return joined_by(parts, {"؛ ", "; "});
}

Bilingual in_digits(const std::string& number) {
    std::string persian = persian_digits(number);
    for (std::size_t place = 0; (place = persian.find('.', place)) != std::string::npos;) {
        persian.replace(place, 1, "٫");
    }
    return {persian, number};
}

Bilingual describe_value(std::string_view field, const std::string& value, const Standards& standards) {
    if (value == "-") {
        return phrase("nothing");
    }
    if (field == "scenario") {
        return scenario_title(value, standards);
    }
    if (field == "facts") {
        return describe_facts(value);
    }
    if (field == "extra") {
        return describe_needs(value);
    }
    if (field == "priority") {
        return in_digits(value);
    }
    if (field == "place" || field == "stages") {
        return {isolate_left_to_right(in_digits(value).fa), value};
    }
    return {value, value};
}

/// Reads "scenario: A → B; priority: 1 → 2", in which the fields always come in the same order.
Bilingual describe_changes(std::string_view detail, const Standards& standards) {
    constexpr std::string_view arrow = " → ";
    std::string rest = "; " + std::string(detail);
    std::vector<Bilingual> changes;
    const std::vector<std::string> fields{"scenario", "facts",    "extra",   "place",
                                          "stages",   "priority", "address", "note"};
    for (auto field = fields.begin(); field != fields.end(); ++field) {
        const std::string heading = "; " + *field + ": ";
        const std::size_t middle = rest.find(arrow);
        if (!rest.starts_with(heading) || middle == std::string::npos) {
            continue;
        }
        std::size_t end = rest.size();
        for (auto later = field + 1; later != fields.end(); ++later) {
            end = std::min(end, rest.find("; " + *later + ": ", middle + arrow.size()));
        }
        const std::string before = rest.substr(heading.size(), middle - heading.size());
        const std::string after = rest.substr(middle + arrow.size(), end - middle - arrow.size());
        changes.push_back(
            phrase("change", {phrase("field_" + *field), describe_value(*field, before, standards),
                              describe_value(*field, after, standards)}));
        rest.erase(0, end);
    }
    if (!rest.empty()) {
        changes.push_back({rest.substr(2), rest.substr(2)});
    }
    return with_semicolons(changes);
}

/// Reads "-A +B: reason", in which A was recommended and B was sent.
Bilingual describe_departure(std::string_view detail) {
    const std::size_t colon = detail.find(": ");
    std::vector<std::string> marked_codes;
    for (const std::string_view word : split(detail.substr(0, colon), ' ')) {
        if (marked_codes.empty() || word.starts_with('+') || word.starts_with('-')) {
            marked_codes.emplace_back(word);
        } else {
            marked_codes.back() += " " + std::string(word);
        }
    }
    std::vector<Bilingual> parts;
    for (const auto& [mark, key] : {std::pair('-', "not_sent"), {'+', "sent_unadvised"}}) {
        std::vector<Bilingual> codes;
        for (const std::string& code : marked_codes) {
            if (code.starts_with(mark)) {
                codes.push_back(fleet::code_phrase(code.substr(1)));
            }
        }
        if (!codes.empty()) {
            parts.push_back(phrase(key, {with_commas(codes)}));
        }
    }
    if (colon != std::string_view::npos) {
        const std::string reason(detail.substr(colon + 2));
        parts.push_back(phrase("because", {{reason, reason}}));
    }
    return with_semicolons(parts);
}

}  // namespace

Bilingual describe_facts(const std::string& facts) {
    Facts parsed;
    try {
        parsed = parse_facts(facts);
    } catch (const InputError&) {
        return {facts, facts};
    }
    std::vector<Bilingual> parts;
    parts.reserve(parsed.holding.size() + 2);
    for (const std::string& fact : parsed.holding) {
        parts.push_back(phrase(fact));
    }
    for (const auto& [key, number] : {std::pair("floors", parsed.floors), {"height", parsed.height_m}}) {
        if (number) {
            parts.push_back(phrase(key, {in_digits(fmt::format("{}", *number))}));
        }
    }
    return with_commas(parts);
}

Bilingual describe_needs(const std::string& needs) {
    std::vector<Bilingual> parts;
    try {
        for (const Need& need : parse_needs(needs)) {
            parts.push_back(phrase("so_many", {numeral(need.count), title_of(need, 0)}));
        }
    } catch (const InputError&) {
        return {needs, needs};
    }
    return with_commas(parts);
}

Bilingual describe_detail(const IncidentLogEntry& entry, const Standards& standards) {
    const std::string& detail = entry.detail;
    if (detail.empty()) {
        return entry.kind == "hospital" ? phrase("no_hospital") : Bilingual();
    }
    if (entry.kind == "call") {
        return scenario_title(detail, standards);
    }
    if (entry.kind == "changed" || entry.kind == "escalated") {
        return describe_changes(detail, standards);
    }
    if (entry.kind == "dispatched") {
        return term("role", detail);
    }
    if (entry.kind == "departed") {
        return describe_departure(detail);
    }
    if (entry.kind == "diverted") {
        return phrase("to_incident", {in_digits(detail)});
    }
    if (entry.kind == "outcome") {
        return term("outcome", detail);
    }
    return {detail, detail};
}

}  // namespace didban::dispatch
