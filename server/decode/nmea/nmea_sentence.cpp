#include "decode/nmea/nmea_sentence.hpp"

#include "decode/measures.hpp"
#include "decode/units.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

namespace chrono = std::chrono;

[[noreturn]] void refuse_field(const Sentence& sentence, std::size_t field, std::string_view expected) {
    refuse("{} field {} is '{}', which is not {}", sentence.type(), field, printable(sentence[field], 20),
           expected);
}

void require_fields(const Sentence& sentence, std::size_t count) {
    if (sentence.size() <= count) {
        refuse("{} has {} fields, but needs {}", sentence.type(), sentence.size() - 1, count);
    }
}

std::optional<double> number(const Sentence& sentence, std::size_t field, std::string_view expected) {
    if (sentence[field].empty()) {
        return std::nullopt;
    }
    const auto value = parse_plain_number(sentence[field]);
    if (!value) {
        refuse_field(sentence, field, expected);
    }
    return value;
}

std::optional<Duration> time_of_day(const Sentence& sentence, std::size_t field) {
    const std::string_view text = sentence[field];
    if (text.empty()) {
        return std::nullopt;
    }
    const int clock = text.size() >= 6 ? parse_digits(text.substr(0, 6)).value_or(-1) : -1;
    const std::string_view fraction = text.substr(std::min<std::size_t>(text.size(), 7));
    if (clock < 0 || clock / 10'000 > 23 || clock / 100 % 100 > 59 || clock % 100 > 60 ||
        (text.size() > 6 && text[6] != '.') || (!fraction.empty() && !all_digits(fraction))) {
        refuse_field(sentence, field, "a time as hhmmss");
    }
    int milliseconds = 0;
    for (std::size_t place = 0; place < 3; ++place) {
        milliseconds = milliseconds * 10 + (place < fraction.size() ? fraction[place] - '0' : 0);
    }
    return chrono::hours(clock / 10'000) + chrono::minutes(clock / 100 % 100) + chrono::seconds(clock % 100) +
           Duration(milliseconds);
}

std::optional<chrono::sys_days> date_of(std::string_view day, std::string_view month, std::string_view year) {
    if (day.size() > 2 || month.size() > 2 || (year.size() != 2 && year.size() != 4) || !all_digits(year)) {
        return std::nullopt;
    }
    int full_year = *parse_digits(year);
    if (year.size() == 2) {
        // GPS time began in 1980.
        full_year += full_year < 80 ? 2000 : 1900;
    }
    const chrono::year_month_day date{chrono::year(full_year), chrono::month(parse_digits(month).value_or(0)),
                                      chrono::day(parse_digits(day).value_or(0))};
    return date.ok() && full_year >= 1970 && full_year < 9999 ? std::optional(chrono::sys_days(date))
                                                              : std::nullopt;
}

/// Degrees and minutes run together, and the next field is one of the two `hemispheres`.
double angle(const Sentence& sentence, std::size_t field, std::string_view hemispheres) {
    const double packed = parse_plain_number(sentence[field]).value_or(-1);
    const double degrees = std::floor(packed / 100);
    const double minutes = packed - degrees * 100;
    // Fewer than three whole digits suggest decimal degrees. Read as degrees and minutes, they would give a
    // place near 0,0.
    const std::size_t whole_digits = std::min(sentence[field].find('.'), sentence[field].size());
    if (packed < 0 || minutes > 60 || (whole_digits < 3 && packed != 0)) {
        refuse_field(sentence, field, "degrees and minutes as ddmm.mm");
    }
    const std::string_view side = sentence[field + 1];
    if (side != hemispheres.substr(0, 1) && side != hemispheres.substr(1)) {
        refuse_field(sentence, field + 1, fmt::format("{} or {}", hemispheres[0], hemispheres[1]));
    }
    return (side[0] == hemispheres[0] ? 1 : -1) * (degrees + minutes / 60);
}

std::optional<Position> position(const Sentence& sentence, std::size_t field) {
    if (sentence[field].empty() && sentence[field + 2].empty()) {
        return std::nullopt;
    }
    const double lat = angle(sentence, field, "NS");
    return fix_at(lat, angle(sentence, field + 2, "EW"));
}

bool is_active(const Sentence& sentence, std::size_t field) {
    if (sentence[field] != "A" && sentence[field] != "V" && !sentence[field].empty()) {
        refuse_field(sentence, field, "A or V");
    }
    return sentence[field] == "A";
}

/// GNS has a mode letter for each satellite system. A manual position counts as estimated, because neither is
/// measured.
Doubt doubt_of_mode(std::string_view mode) {
    if (mode.find('S') != std::string_view::npos) {
        return Doubt::simulated;
    }
    const bool measured = mode.find_first_of("ADFPR") != std::string_view::npos;
    return !measured && mode.find_first_of("EM") != std::string_view::npos ? Doubt::estimated : Doubt::none;
}

NmeaFacts read_rmc(const Sentence& sentence) {
    require_fields(sentence, 9);
    NmeaFacts facts{NmeaFacts::rmc, time_of_day(sentence, 1)};
    const std::string_view date = sentence[9];
    if (date.size() == 6) {
        facts.date = date_of(date.substr(0, 2), date.substr(2, 2), date.substr(4));
    }
    if (is_active(sentence, 2) && sentence[12] != "N") {
        facts.bad_date = facts.date ? "" : date;
        facts.position = position(sentence, 3);
        facts.speed_kmh = scaled(number(sentence, 7, "a speed"), kmh_per_knot);
        facts.heading = number(sentence, 8, "a course");
        facts.doubt = doubt_of_mode(sentence[12]);
    }
    return facts;
}

NmeaFacts read_gga(const Sentence& sentence) {
    require_fields(sentence, 9);
    NmeaFacts facts{NmeaFacts::gga, time_of_day(sentence, 1)};
    if (const double quality = number(sentence, 6, "a fix quality").value_or(0); quality > 0) {
        facts.position = position(sentence, 2);
        facts.altitude_m = number(sentence, 9, "an altitude");
        if (quality >= 6 && quality <= 8) {
            facts.doubt = quality == 8 ? Doubt::simulated : Doubt::estimated;
        }
    }
    return facts;
}

NmeaFacts read_gll(const Sentence& sentence) {
    require_fields(sentence, 4);
    NmeaFacts facts{NmeaFacts::gll, time_of_day(sentence, 5)};
    // Before version 2.0 the sentence had no status.
    if (sentence.size() <= 6 || (is_active(sentence, 6) && sentence[7] != "N")) {
        facts.position = position(sentence, 1);
        facts.doubt = doubt_of_mode(sentence[7]);
    }
    return facts;
}

NmeaFacts read_gns(const Sentence& sentence) {
    require_fields(sentence, 9);
    NmeaFacts facts{NmeaFacts::gns, time_of_day(sentence, 1)};
    if (sentence[6].find_first_not_of('N') != std::string_view::npos) {
        facts.position = position(sentence, 2);
        facts.altitude_m = number(sentence, 9, "an altitude");
        facts.doubt = doubt_of_mode(sentence[6]);
    }
    return facts;
}

NmeaFacts read_vtg(const Sentence& sentence) {
    // The old form has the four numbers without their letters.
    const bool lettered = sentence.size() != 5;
    require_fields(sentence, lettered ? 8 : 4);
    NmeaFacts facts{NmeaFacts::vtg};
    if (sentence[9] != "N") {
        facts.heading = number(sentence, 1, "a course");
        const auto knots = number(sentence, lettered ? 5 : 3, "a speed");
        facts.speed_kmh = knots ? scaled(knots, kmh_per_knot) : number(sentence, lettered ? 7 : 4, "a speed");
    }
    return facts;
}

NmeaFacts read_zda(const Sentence& sentence) {
    require_fields(sentence, 4);
    return {NmeaFacts::zda, time_of_day(sentence, 1), date_of(sentence[2], sentence[3], sentence[4])};
}

}  // namespace

std::optional<NmeaFacts> read_nmea_sentence(const Sentence& sentence) {
    using Reader = std::pair<std::string_view, NmeaFacts (*)(const Sentence&)>;
    static constexpr std::array readers{Reader{"RMC", read_rmc}, Reader{"GGA", read_gga},
                                        Reader{"GLL", read_gll}, Reader{"GNS", read_gns},
                                        Reader{"VTG", read_vtg}, Reader{"ZDA", read_zda}};
    for (const auto& [type, read] : readers) {
        if (sentence.type() == type) {
            return read(sentence);
        }
    }
    return std::nullopt;
}

}  // namespace didban::decode
