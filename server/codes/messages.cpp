#include "codes/messages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

/// A message may be inside others, as in "file: row 3: column: cause", to this depth.
constexpr int most_nested_messages = 5;

/// A text cut at its {placeholders}. There is one more literal than there are placeholders.
struct MessagePattern {
    std::vector<std::string> literals{""};
    std::vector<std::string> placeholders;
};

struct MessageRow {
    std::string reason;
    MessagePattern en;
    MessagePattern fa;
};

struct ScoredTranslation {
    TranslatedMessage message;
    /// The bytes of the English text that rows explain. Of several rows that fit, the highest score wins.
    std::size_t score = 0;
};

MessagePattern read_pattern(std::string_view text) {
    MessagePattern pattern;
    while (!text.empty()) {
        std::size_t length = 1;
        if (text.starts_with("{{") || text.starts_with("}}")) {
            pattern.literals.back() += text.front();
            length = 2;
        } else if (text.starts_with('{')) {
            length = std::min(text.find('}'), text.size() - 1) + 1;
            pattern.placeholders.emplace_back(text.substr(1, length - 2));
            pattern.literals.emplace_back();
        } else {
            pattern.literals.back() += text.front();
        }
        text.remove_prefix(length);
    }
    return pattern;
}

std::vector<MessageRow> read_message_rows() {
    std::vector<MessageRow> rows;
    for (const EmbeddedFile& file : embedded_files()) {
        if (!file.path.starts_with("data/messages/") || !file.path.ends_with(".csv")) {
            continue;
        }
        CsvReader reader(file.text);
        std::vector<std::string> cells;
        reader.next(cells);
        while (reader.next(cells)) {
            rows.push_back({cells.at(0), read_pattern(cells.at(1)), read_pattern(cells.at(2))});
        }
    }
    return rows;
}

/// Returns the text of each placeholder, or nothing if the text was not made from the pattern.
std::optional<std::vector<std::string_view>> match_pattern(const MessagePattern& pattern,
                                                           std::string_view text) {
    if (pattern.placeholders.empty()) {
        return text == pattern.literals.front() ? std::optional(std::vector<std::string_view>())
                                                : std::nullopt;
    }
    if (!text.starts_with(pattern.literals.front())) {
        return std::nullopt;
    }
    text.remove_prefix(pattern.literals.front().size());
    if (!text.ends_with(pattern.literals.back())) {
        return std::nullopt;
    }
    text.remove_suffix(pattern.literals.back().size());
    std::vector<std::string_view> values;
    for (std::size_t next = 1; next + 1 < pattern.literals.size(); ++next) {
        const std::size_t end = text.find(pattern.literals[next]);
        if (end == std::string_view::npos) {
            return std::nullopt;
        }
        values.push_back(text.substr(0, end));
        text.remove_prefix(end + pattern.literals[next].size());
    }
    values.push_back(text);
    return values;
}

/// Keeps a user's text, of either direction, from reordering the Persian words around it.
std::string isolate_text(std::string_view text) {
    // NOLINTNEXTLINE(misc-misleading-bidirectional)
    return text.empty() ? "" : fmt::format("\u2068{}\u2069", text);
}

std::string persian_number(std::string_view text) {
    std::string number;
    for (const std::string_view part : split(text, '.')) {
        number += (number.empty() ? "" : "٫") + persian_digits(part);
    }
    return isolate_text(number);
}

/// Names each key of a list such as "fire, rescue or aerial".
std::string persian_terms(std::string_view group, std::string_view list) {
    std::string keys(list);
    for (const std::string_view word : {" or ", " and "}) {
        if (const std::size_t place = keys.rfind(word); place != std::string::npos) {
            keys.replace(place, word.size(), ",");
        }
    }
    std::vector<std::string> names;
    for (const std::string_view key : split(keys, ',')) {
        const Term* found = find_term(group, trim(key));
        names.push_back(found != nullptr ? found->name.fa : isolate_text(trim(key)));
    }
    return join(names, "، ");
}

std::string persian_value(std::string_view kind, std::string_view value) {
    if (kind.empty()) {
        return isolate_text(value);
    }
    if (kind == "number") {
        return persian_number(value);
    }
    if (kind == "code") {
        return isolate_left_to_right(value);
    }
    return persian_terms(kind, value);
}

std::optional<ScoredTranslation> best_translation(std::string_view english, int depth);

/// Returns nothing if the row has a message inside it that no row explains.
std::optional<ScoredTranslation> fill_row(const MessageRow& row, const std::vector<std::string_view>& values,
                                          int depth) {
    ScoredTranslation filled{{row.reason, row.fa.literals.front()}};
    for (const std::string& literal : row.en.literals) {
        filled.score += literal.size();
    }
    for (std::size_t place = 0; place < row.fa.placeholders.size(); ++place) {
        const std::vector<std::string_view> parts = split(row.fa.placeholders[place], ':');
        const std::string_view value = values.at(whole_number(parts.front()).value_or(0));
        const std::string_view kind = parts.size() > 1 ? parts[1] : "";
        if (kind != "message") {
            filled.message.fa += persian_value(kind, value);
        } else if (!value.empty()) {
            const std::optional<ScoredTranslation> inner = best_translation(value, depth + 1);
            if (!inner) {
                return std::nullopt;
            }
            filled.score += inner->score;
            filled.message.fa += inner->message.fa;
            if (filled.message.reason.empty()) {
                filled.message.reason = inner->message.reason;
            }
        }
        filled.message.fa += row.fa.literals[place + 1];
    }
    return filled;
}

std::optional<ScoredTranslation> best_translation(std::string_view english, int depth) {
    static const std::vector<MessageRow> rows = read_message_rows();
    std::optional<ScoredTranslation> best;
    if (depth > most_nested_messages) {
        return best;
    }
    for (const MessageRow& row : rows) {
        const auto values = match_pattern(row.en, english);
        std::optional<ScoredTranslation> filled = values ? fill_row(row, *values, depth) : std::nullopt;
        if (filled && (!best || filled->score > best->score)) {
            best = std::move(filled);
        }
    }
    return best;
}

std::string_view reason_of_status(int status) {
    switch (status) {
        case 401: return "not_signed_in";
        case 403: return "not_allowed";
        case 404: return "not_found";
        case 409:
        case 412: return "conflict";
        case 413: return "too_large";
        case 429:
        case 503: return "unavailable";
        default: return status >= 500 ? "server_failed" : "invalid_request";
    }
}

}  // namespace

std::optional<TranslatedMessage> find_translation(std::string_view english) {
    std::optional<ScoredTranslation> best = best_translation(english, 0);
    return best ? std::optional(std::move(best->message)) : std::nullopt;
}

std::string translate_message(std::string_view english) {
    const std::optional<TranslatedMessage> found = find_translation(english);
    return found ? found->fa : isolate_text(english);
}

TranslatedMessage translate_error(int status, std::string_view english) {
    const std::string_view reason = reason_of_status(status);
    return find_translation(english).value_or(
        TranslatedMessage{std::string(reason), term("error", reason).fa});
}

}  // namespace didban
