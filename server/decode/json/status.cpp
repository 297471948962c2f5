// Some radio codes are private, so no refusal here may quote the message.
#include <algorithm>

#include "codes/persian.hpp"
#include "decode/json/formats.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

constexpr std::size_t max_code_bytes = 100;
constexpr std::size_t max_crew = 50;

std::string clean_code(std::string_view text, std::string_view name) {
    if (text.size() > max_code_bytes) {
        refuse("{} is longer than {} bytes", name, max_code_bytes);
    }
    if (!is_utf8(text)) {
        refuse("{} is not UTF-8 text", name);
    }
    return std::string(trim(normalize(text)));
}

std::string code_of(Json value, std::string_view name) {
    const auto text = value.label();
    if (!text && !value.is_blank()) {
        refuse("{} must be text or a whole number", name);
    }
    return clean_code(text.value_or(""), name);
}

/// A space may also stand inside one code, so it separates only numbers too long to be part of one.
std::vector<std::string_view> split_at_spaces(std::string_view text) {
    std::vector<std::string_view> words = split(text, ' ');
    std::erase(words, "");
    const auto whole_code = [](std::string_view word) { return word.size() >= 7 && all_digits(word); };
    return std::all_of(words.begin(), words.end(), whole_code) ? words : std::vector{text};
}

std::vector<std::string> crew_of(Json value) {
    std::vector<std::string> crew;
    const auto add = [&](std::string member) {
        if (!member.empty()) {
            crew.push_back(std::move(member));
        }
        if (crew.size() > max_crew) {
            refuse("crew lists more than {} people", max_crew);
        }
    };
    if (value.is_array()) {
        value.for_each([&](std::string_view, Json member) { add(code_of(member, "a member of crew")); });
        return crew;
    }
    std::optional<std::string> text = value.label();
    if (!text) {
        refuse("crew must be an array of personnel codes, or text that separates them with commas");
    }
    for (const std::string_view separator : {"،", "؛", ";", "|", "\n"}) {
        for (auto place = text->find(separator); place != std::string::npos;
             place = text->find(separator, place)) {
            text->replace(place, separator.size(), separator.size(), ',');
        }
    }
    for (const std::string_view piece : split(*text, ',')) {
        const std::string plain = normalize(piece);
        for (const std::string_view member : split_at_spaces(plain)) {
            add(clean_code(member, "a member of crew"));
        }
    }
    return crew;
}

std::int64_t incident_number(Json value, std::string_view name) {
    if (value.is_blank()) {
        return 0;
    }
    const std::int64_t number = whole_number(normalize(value.label().value_or(""))).value_or(0);
    if (number == 0) {
        refuse("{} must be the number of an incident", name);
    }
    return number;
}

void add_status(std::string_view id, std::optional<Time> time, StatusReport status, Decoded& out) {
    out.reports.push_back({.id = std::string(id),
                           .time = time,
                           .status = std::make_shared<const StatusReport>(std::move(status))});
}

}  // namespace

void read_status(std::string_view id, Json message, Decoded& out) {
    std::optional<Time> time;
    try {
        time = message["time"].time();
    } catch (const InputError&) {
        refuse("time is neither RFC 3339 nor seconds or milliseconds since 1970");
    }
    const std::string radio = code_of(message["radio"], "radio");
    const std::string plain = code_of(message["status"], "status");
    StatusReport status{radio.empty() ? plain : radio};
    if (const Json crew = message["crew"]; crew.text() || !crew.is_blank()) {
        status.crew = crew_of(crew);
    }
    status.received = incident_number(message["received"], "received");
    status.acknowledged = incident_number(message["acknowledged"], "acknowledged");
    if (status.code.empty() && !status.crew && status.received == 0 && status.acknowledged == 0) {
        refuse("expected radio, status or crew");
    }
    add_status(id, time, std::move(status), out);
    if (!radio.empty() && !plain.empty()) {
        add_status(id, time, {plain}, out);
    }
}

void read_bare_status(std::string_view id, std::string_view payload, Decoded& out) {
    if (payload.size() >= 2 && payload.front() == '\'' && payload.back() == '\'') {
        payload = payload.substr(1, payload.size() - 2);
    }
    std::string code = clean_code(payload, "the code");
    if (code.empty()) {
        refuse("expected a radio code or a status");
    }
    add_status(id, std::nullopt, {std::move(code)}, out);
}

}  // namespace didban::decode
