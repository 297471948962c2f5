#include "fleet/status/radio.hpp"

#include <algorithm>
#include <array>

#include "codes/persian.hpp"
#include "fleet/status/status.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

constexpr std::string_view blank = "...";
constexpr std::string_view value_separators = " \t:,=-/";

/// A code that means more than the column sets_status can say.
struct SpecialCode {
    std::string_view code;
    /// If the operator has put something else in that column, the operator's choice is used instead.
    std::string_view sets_status;
    std::string_view signal;
};

constexpr std::array<SpecialCode, 6> special_codes{{{"10-19", "available", "finished"},
                                                    {"10-24", "available", "finished"},
                                                    {"10-26", "at_hospital", "handed_over"},
                                                    {"10-29", "", "no_patient"},
                                                    {"10-32", "", "no_patient"},
                                                    {"10-35", "", "no_patient"}}};

std::string_view without_separators(std::string_view text) {
    const std::size_t start = text.find_first_not_of(value_separators);
    if (start == std::string_view::npos) {
        return {};
    }
    return text.substr(start, text.find_last_not_of(value_separators) + 1 - start);
}

/// Splits text such as "10-51 3" into a radio code and the rest. A right-to-left editor may have put the rest
/// first.
std::optional<std::pair<Code, std::string>> split_radio_code(std::string_view text,
                                                             const Standards& standards) {
    const std::vector<std::string_view> words = split(text, ' ');
    if (words.size() == 2 && all_digits(words[0]) && words[1].find('-') != std::string_view::npos) {
        if (const std::optional<Code> code = find_radio_code(words[1], standards); code && has_blank(*code)) {
            return std::pair(*code, std::string(words[0]));
        }
    }
    for (std::size_t cut = text.find_first_of(value_separators); cut != std::string_view::npos;
         cut = text.find_first_of(value_separators, cut + 1)) {
        if (const std::optional<Code> code = find_radio_code(text.substr(0, cut), standards)) {
            return std::pair(*code, std::string(without_separators(text.substr(cut))));
        }
    }
    return std::nullopt;
}

/// Returns the reading without its thousands separators, or an empty string if it is not a number.
std::string odometer_reading(std::string text) {
    for (const std::string_view extra : {",", " ", "٬", "،", "km", "کیلومتر"}) {
        for (std::size_t place = text.find(extra); place != std::string::npos; place = text.find(extra)) {
            text.erase(place, extra.size());
        }
    }
    const std::vector<std::string_view> parts = split(text, '.');
    const bool is_number = parts.size() <= 2 && std::ranges::all_of(parts, [](std::string_view part) {
                               return whole_number(part).has_value();
                           });
    return is_number ? text : "";
}

void read_said(std::string_view typed, const Standards& standards, StatusMessage& message) {
    for (const std::string_view status : all_statuses) {
        if (search_key(status) == search_key(typed)) {
            message.said = status;
            return;
        }
    }
    const std::string text = normalize(typed);
    if (const std::optional<Code> code = find_radio_code(text, standards)) {
        message.said = code->text;
        return;
    }
    const auto parts = split_radio_code(text, standards);
    if (!parts) {
        message.problems.emplace_back("what was said is neither a radio code nor a status");
        return;
    }
    const auto& [code, value] = *parts;
    if (value.empty()) {
        message.said = code.text;
    } else if (is_odometer_code(code)) {
        message.said = code.text;
        message.value = odometer_reading(value);
        if (message.value.empty()) {
            message.problems.emplace_back("the odometer reading is not a number");
        }
    } else if (has_blank(code)) {
        message.said = code.text;
        message.value = value;
    } else {
        // The extra words could change the meaning, but a call for help must not be lost because of them.
        if (is_alert_code(code) || signal_of(code.text, "", standards) == "out_of_service") {
            message.said = code.text;
        }
        message.problems.emplace_back("this radio code has no blank to fill, so send it alone");
    }
}

std::string fill_blank(std::string meaning, const std::string& value) {
    if (const std::size_t place = meaning.find(blank); place != std::string::npos) {
        return meaning.replace(place, blank.size(), value);
    }
    return meaning + ": " + value;
}

}  // namespace

StatusMessage read_status_message(const decode::StatusReport& report, const Standards& standards) {
    StatusMessage message;
    if (!report.code.empty()) {
        read_said(report.code, standards, message);
    }
    if (report.crew) {
        std::vector<std::string> crew;
        for (std::size_t index = 0; index < report.crew->size(); ++index) {
            const std::optional<Code> code = try_parse_code((*report.crew)[index], standards);
            if (code && code->kind == CodeKind::ems_personnel) {
                crew.push_back(code->text);
            } else {
                message.problems.push_back(
                    fmt::format("crew member {} has no personnel code such as P52128", index + 1));
            }
        }
        message.crew = join(crew, ";");
    }
    return message;
}

std::optional<Code> find_radio_code(std::string_view said, const Standards& standards) {
    if (said.find_first_of("0123456789") == std::string_view::npos) {
        return std::nullopt;
    }
    try {
        return parse_radio_code(said, standards);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

bool is_private_code(const Code& code) {
    return lookup(code.parts, "private") == Value(true);
}

bool is_alert_code(const Code& code) {
    return lookup(code.parts, "alert") == Value(true);
}

bool is_odometer_code(const Code& code) {
    return code.text == "10-64";
}

bool has_blank(const Code& code) {
    return is_odometer_code(code) || code.meaning.fa.find(blank) != std::string::npos ||
           code.meaning.en.find(blank) != std::string::npos;
}

std::string signal_of(std::string_view said, std::string_view previous, const Standards& standards) {
    if (std::ranges::find(all_statuses, said) != all_statuses.end()) {
        return std::string(said);
    }
    const TableRow* row = standards.row("radio-codes", said);
    if (row == nullptr) {
        return "";
    }
    const std::string& rule = row->at("sets_status");
    for (const SpecialCode& special : special_codes) {
        if (special.code == said && special.sets_status == rule) {
            return std::string(special.signal);
        }
    }
    if (rule == "en_route, or transporting after on_scene") {
        return "heading";
    }
    if (rule == "on_scene, or at_hospital after transporting") {
        return "arrived";
    }
    // Any other rule is a status, or has the form "A, or B after C". Saying it again after B keeps B.
    const std::vector<std::string_view> words = split(rule, ' ');
    if (words.size() != 5) {
        return rule;
    }
    if (previous == words[4] || previous == words[2]) {
        return std::string(words[2]);
    }
    return std::string(split(words[0], ',').front());
}

Bilingual meaning_with(const Code& code, const std::string& value) {
    if (value.empty()) {
        return code.meaning;
    }
    return {fill_blank(code.meaning.fa, persian_digits(value)), fill_blank(code.meaning.en, value)};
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
            if (const auto code = find_radio_code(word, standards); code && is_private_code(*code)) {
                return true;
            }
        }
        start = text.find_first_of("0123456789", end);
    }
    return false;
}

}  // namespace didban::fleet
