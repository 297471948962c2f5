#include "util/time.hpp"

#include <array>
#include <cmath>

#include "util/error.hpp"

namespace didban {
namespace {

namespace chrono = std::chrono;

/// Returns the number in the `count` digits at `place`, or -1 if they are not all digits.
int digits_at(std::string_view text, std::size_t place, std::size_t count) {
    if (place + count > text.size()) {
        return -1;
    }
    int value = 0;
    for (const char digit : text.substr(place, count)) {
        if (digit < '0' || digit > '9') {
            return -1;
        }
        value = value * 10 + (digit - '0');
    }
    return value;
}

std::optional<chrono::minutes> parse_offset(std::string_view text) {
    if (text == "Z" || text == "z") {
        return chrono::minutes(0);
    }
    if (text.size() != 6 || (text[0] != '+' && text[0] != '-') || text[3] != ':') {
        return std::nullopt;
    }
    const int hours = digits_at(text, 1, 2);
    const int minutes = digits_at(text, 4, 2);
    if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) {
        return std::nullopt;
    }
    return chrono::minutes((text[0] == '-' ? -1 : 1) * (hours * 60 + minutes));
}

void put_digits(char* end, std::int64_t value, int count) {
    for (; count > 0; --count, value /= 10) {
        *--end = static_cast<char>('0' + value % 10);
    }
}

}  // namespace

Time from_epoch_number(double value) {
    // 1e11 is the year 5138 in seconds and 1973 in milliseconds.
    const double milliseconds = value < 1e11 ? value * 1000 : value;
    if (!(milliseconds >= 0 && milliseconds <= static_cast<double>(epoch_ms(latest_time)))) {
        refuse("time {} is neither seconds nor milliseconds since 1970", value);
    }
    return from_epoch_ms(std::llround(milliseconds));
}

std::optional<Time> parse_rfc3339(std::string_view text) {
    if (text.size() < 20 || text[4] != '-' || text[7] != '-' || text[13] != ':' || text[16] != ':' ||
        (text[10] != 'T' && text[10] != 't' && text[10] != ' ')) {
        return std::nullopt;
    }
    const int year = digits_at(text, 0, 4);
    const int month = digits_at(text, 5, 2);
    const int day = digits_at(text, 8, 2);
    const int hour = digits_at(text, 11, 2);
    const int minute = digits_at(text, 14, 2);
    const int second = digits_at(text, 17, 2);
    const chrono::year_month_day date{chrono::year(year), chrono::month(month), chrono::day(day)};
    if ((year | month | day | hour | minute | second) < 0 || !date.ok() || hour > 23 || minute > 59 ||
        second > 60) {
        return std::nullopt;
    }
    std::size_t place = 19;
    int milliseconds = 0;
    if (text[place] == '.') {
        for (int weight = 100; digits_at(text, ++place, 1) >= 0; weight /= 10) {
            milliseconds += weight * digits_at(text, place, 1);
        }
    }
    const auto offset = parse_offset(text.substr(place));
    if (!offset) {
        return std::nullopt;
    }
    const Time time = chrono::sys_days(date) + chrono::hours(hour) + chrono::minutes(minute) +
                      chrono::seconds(second) + Duration(milliseconds) - *offset;
    return Period{}.contains(time) ? std::optional(time) : std::nullopt;
}

void append_rfc3339(std::string& out, Time time) {
    const auto midnight = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date(midnight);
    const std::int64_t of_day = (time - midnight).count();
    std::array<char, 25> text{"0000-00-00T00:00:00.000Z"};
    put_digits(&text[4], static_cast<int>(date.year()), 4);
    put_digits(&text[7], static_cast<unsigned>(date.month()), 2);
    put_digits(&text[10], static_cast<unsigned>(date.day()), 2);
    put_digits(&text[13], of_day / 3'600'000, 2);
    put_digits(&text[16], of_day / 60'000 % 60, 2);
    put_digits(&text[19], of_day / 1000 % 60, 2);
    if (of_day % 1000 == 0) {
        text[19] = 'Z';
        out.append(text.data(), 20);
    } else {
        put_digits(&text[23], of_day % 1000, 3);
        out.append(text.data(), 24);
    }
}

std::string to_rfc3339(Time time) {
    std::string text;
    append_rfc3339(text, time);
    return text;
}

}  // namespace didban
