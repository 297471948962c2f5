#include "codes/calendar.hpp"

#include <unicode/basictz.h>
#include <unicode/calendar.h>

#include <memory>
#include <vector>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

namespace chrono = std::chrono;

icu::Calendar& persian_calendar() {
    UErrorCode status = U_ZERO_ERROR;
    thread_local const std::unique_ptr<icu::Calendar> calendar(
        icu::Calendar::createInstance(*icu::TimeZone::getGMT(), "en@calendar=persian", status));
    return *calendar;
}

Duration zone_offset(std::string_view name, Time time, bool is_wall_clock) {
    thread_local std::string loaded_name;
    thread_local std::unique_ptr<icu::TimeZone> zone;
    if (!zone || loaded_name != name) {
        loaded_name = name;
        zone.reset(icu::TimeZone::createTimeZone(icu::UnicodeString::fromUTF8(loaded_name)));
    }
    if (*zone == icu::TimeZone::getUnknown()) {
        refuse("unknown time zone '{}'; use a name such as Asia/Tehran or UTC", printable(name));
    }
    int standard = 0;
    int summer = 0;
    UErrorCode status = U_ZERO_ERROR;
    zone->getOffset(static_cast<UDate>(epoch_ms(time)), static_cast<UBool>(is_wall_clock), standard, summer,
                    status);
    return Duration(standard + summer);
}

bool is_jalali_year(int year) {
    return year >= 1200 && year < 1600;
}

/// Parses a time from left to right. The text must be normalized and in lower case.
class TimeParser {
public:
    TimeParser(std::string_view plain, std::string_view typed) : rest_(plain), typed_(typed) {}

    TypedTime parse(std::string_view zone) {
        const Time midnight = date();
        if (rest_.empty()) {
            const Time start = from_wall_clock(midnight, zone);
            const Time end = from_wall_clock(midnight + chrono::days(1), zone) - Duration(1);
            return {std::max(start, earliest_time), std::min(end, latest_time), false, false};
        }
        skip_any("t ,-_");
        const Time shown = midnight + clock();
        const bool has_offset = !rest_.empty();
        const Time time = has_offset ? shown - offset() : from_wall_clock(shown, zone);
        expect(rest_.empty() && Period{}.contains(time));
        return {time, time, true, has_offset};
    }

private:
    void expect(bool holds) const {
        if (!holds) {
            refuse("'{}' is not a time; write it like 2026-01-05T08:00:00Z or 1404/10/15 11:30",
                   printable(typed_));
        }
    }

    bool skip(std::string_view word) {
        const bool found = rest_.starts_with(word);
        if (found) {
            rest_.remove_prefix(word.size());
        }
        return found;
    }

    void skip_any(std::string_view letters) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size()));
    }

    std::size_t digits_ahead() const { return std::min(rest_.find_first_not_of("0123456789"), rest_.size()); }

    int number(std::size_t most_digits) {
        const std::size_t count = std::min(digits_ahead(), most_digits);
        expect(count > 0);
        const int value = std::stoi(std::string(rest_.substr(0, count)));
        rest_.remove_prefix(count);
        return value;
    }

    int date_part(std::size_t most_digits) {
        skip_any("-/. ");
        return number(most_digits);
    }

    chrono::sys_days date() {
        JalaliDate parts;
        if (digits_ahead() >= 4) {
            parts = {number(4), date_part(2), date_part(2)};
        } else {
            parts.day = number(2);
            parts.month = date_part(2);
            skip_any("-/. ");
            expect(digits_ahead() == 4);
            parts.year = number(4);
            order_day_and_month(parts);
        }
        if (is_jalali_year(parts.year)) {
            return from_jalali(parts);
        }
        const chrono::year_month_day day{chrono::year(parts.year), chrono::month(parts.month),
                                         chrono::day(parts.day)};
        if (!day.ok()) {
            refuse("'{}': there is no such day", printable(typed_));
        }
        return day;
    }

    /// Decides the order of day and month in a date that ends with its year. A Jalali date has the day first.
    /// A Gregorian date may be American, so it is refused if both orders are possible.
    void order_day_and_month(JalaliDate& parts) const {
        if (is_jalali_year(parts.year) || parts.day == parts.month || parts.day > 12) {
            return;
        }
        if (parts.month <= 12) {
            refuse("'{}' could be day/month or month/day; write the year first", printable(typed_));
        }
        std::swap(parts.day, parts.month);
    }

    Duration clock() {
        int hour = number(2);
        skip(":");
        const int minute = number(2);
        const int second = skip(":") || digits_ahead() > 0 ? number(2) : 0;
        int milliseconds = 0;
        if (skip(".") || skip(",")) {
            for (int weight = 100; digits_ahead() > 0; weight /= 10) {
                milliseconds += weight * number(1);
            }
        }
        skip_any(" ");
        const bool afternoon = skip("pm") || skip("ب.ظ");
        if (afternoon || skip("am") || skip("ق.ظ")) {
            expect(hour >= 1 && hour <= 12);
            hour = hour % 12 + (afternoon ? 12 : 0);
            skip_any(" ");
        }
        // People write 24:00 for the end of a day. A time with an offset comes from a program, and some
        // programs write 24 for the first hour of the day, so that stays refused.
        const bool is_end_of_day =
            hour == 24 && minute == 0 && second == 0 && milliseconds == 0 && rest_.empty();
        expect((hour < 24 || is_end_of_day) && minute < 60 && second <= 60);
        return chrono::hours(hour) + chrono::minutes(minute) + chrono::seconds(second) +
               Duration(milliseconds);
    }

    chrono::minutes offset() {
        if ((skip("z") || skip("utc") || skip("gmt")) && rest_.empty()) {
            return chrono::minutes(0);
        }
        // A '+' that was not escaped in a URL arrives as a space, which clock() has skipped.
        const int sign = skip("-") ? -1 : 1;
        skip("+");
        const int hours = number(2);
        skip(":");
        const int minutes = rest_.empty() ? 0 : number(2);
        expect(hours <= 14 && minutes < 60);
        return chrono::minutes(sign * (hours * 60 + minutes));
    }

    std::string_view rest_;
    std::string_view typed_;
};

}  // namespace

chrono::sys_days from_jalali(JalaliDate date) {
    icu::Calendar& calendar = persian_calendar();
    UErrorCode status = U_ZERO_ERROR;
    calendar.clear();
    calendar.set(date.year, date.month - 1, date.day);
    const auto day =
        chrono::floor<chrono::days>(from_epoch_ms(static_cast<std::int64_t>(calendar.getTime(status))));
    if (U_FAILURE(status) || to_jalali(day) != date) {
        refuse("{}/{:02}/{:02}: there is no such day in the Jalali calendar", date.year, date.month,
               date.day);
    }
    return day;
}

JalaliDate to_jalali(chrono::sys_days day) {
    icu::Calendar& calendar = persian_calendar();
    UErrorCode status = U_ZERO_ERROR;
    calendar.setTime(static_cast<UDate>(epoch_ms(day)), status);
    return {calendar.get(UCAL_YEAR, status), calendar.get(UCAL_MONTH, status) + 1,
            calendar.get(UCAL_DATE, status)};
}

Time to_wall_clock(Time time, std::string_view zone) {
    return time + zone_offset(zone, time, false);
}

Time from_wall_clock(Time shown, std::string_view zone) {
    return shown - zone_offset(zone, shown, true);
}

TypedTime parse_time(std::string_view text, std::string_view zone) {
    const bool may_be_jalali = text.starts_with('1') && text < "16";
    if (const auto time = parse_rfc3339(text); time && !may_be_jalali) {
        return {*time, *time};
    }
    const std::string lower = ascii_lower(normalize(text));
    const std::string_view plain = trim(lower);
    // A number of 9 to 13 digits counts from 1970. Eight digits are a date, and fourteen are a date with its
    // clock time.
    const std::size_t whole_digits = std::min(plain.find('.'), plain.size());
    if (const auto number = parse_decimal(plain); number && whole_digits >= 9 && whole_digits <= 13) {
        const Time time = from_epoch_number(*number);
        return {time, time};
    }
    return TimeParser(plain, text).parse(zone);
}

}  // namespace didban
