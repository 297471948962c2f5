#include "files/readers/sheets/number_formats.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cmath>

#include "util/text.hpp"

namespace didban::files {
namespace {

namespace chrono = std::chrono;

/// This is the number of 9999-12-31, the last day that Excel shows.
constexpr double last_serial_day = 2'958'465;

/// Returns the letters of a format that stand for parts of the value. Colours, languages, quoted words and
/// escaped letters are dropped.
std::string placeholders_of(std::string_view code) {
    const std::string lower = ascii_lower(code.substr(0, 255));
    std::string kept;
    for (std::size_t index = 0; index < lower.size() && lower[index] != ';'; ++index) {
        const char letter = lower[index];
        if (letter == '"' || letter == '[') {
            const std::size_t end = std::min(lower.find(letter == '"' ? '"' : ']', index + 1), lower.size());
            const std::string inside = lower.substr(index + 1, end - index - 1);
            if (letter == '[' && inside.find_first_not_of("hms") == std::string::npos) {
                kept += inside;
            }
            index = end;
        } else if (letter == '\\' || letter == '_' || letter == '*') {
            ++index;
        } else {
            kept += letter;
        }
    }
    return kept;
}

std::string clock_text(chrono::milliseconds since_midnight) {
    const chrono::hh_mm_ss clock(since_midnight);
    std::string text = fmt::format("{:02}:{:02}:{:02}", clock.hours().count(), clock.minutes().count(),
                                   clock.seconds().count());
    if (clock.subseconds().count() != 0) {
        text += fmt::format(".{:03}", clock.subseconds().count());
    }
    return text;
}

}  // namespace

std::string number_text(double number) {
    if (number == std::floor(number) && std::abs(number) < 1e15) {
        return fmt::format("{}", static_cast<std::int64_t>(number));
    }
    return fmt::format("{:.15G}", number);
}

void NumberFormats::define(std::size_t format, std::string_view code) {
    const std::string letters = placeholders_of(code);
    const auto has = [&](std::string_view any) { return letters.find_first_of(any) != std::string::npos; };
    const bool is_number = has("#?") || letters.find("general") != std::string::npos;
    defined_[format] = {
        .has_date = !is_number && (has("yd") || (has("m") && !has("hs0"))),
        .has_clock = !is_number && has("hs"),
        .least_digits = letters.find_first_not_of('0') == std::string::npos ? letters.size() : 0};
}

NumberFormats::Format NumberFormats::format_of(std::size_t style) const {
    const std::size_t format = style < format_of_style_.size() ? format_of_style_[style] : 0;
    if (const auto own = defined_.find(format); own != defined_.end()) {
        return own->second;
    }
    // These formats are built into Excel.
    const auto is_within = [&](std::size_t first, std::size_t last) {
        return first <= format && format <= last;
    };
    return {.has_date = is_within(14, 17) || format == 22 || is_within(27, 31) || is_within(50, 58),
            .has_clock = is_within(18, 22) || is_within(45, 47)};
}

std::string NumberFormats::text_of(double number, std::size_t style) const {
    const Format format = format_of(style);
    if (!(format.has_date || format.has_clock) || !(number >= 0 && number <= last_serial_day)) {
        return number >= 0 ? fmt::format("{:0>{}}", number_text(number),
                                         std::max<std::size_t>(format.least_digits, 1))
                           : number_text(number);
    }
    // Excel keeps 15 digits, so the last milliseconds of a time can be noise.
    const chrono::milliseconds elapsed(std::llround(number * 8'640'000) * 10);
    const chrono::days days = chrono::floor<chrono::days>(elapsed);
    const chrono::milliseconds clock = elapsed - days;
    if (number < 1 || (!format.has_date && number < 2)) {
        return clock_text(elapsed);
    }
    const chrono::sys_days start =
        counts_from_1904_ ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / 30;
    const chrono::year_month_day day(start + days);
    const std::string date =
        fmt::format("{:04}/{:02}/{:02}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                    static_cast<unsigned>(day.day()));
    return format.has_clock || clock.count() != 0 ? date + " " + clock_text(clock) : date;
}

}  // namespace didban::files
