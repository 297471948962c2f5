#include "codes/code.hpp"

#include <rapidcheck.h>

#include <array>
#include <fstream>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "support/support.hpp"
#include "util/csv.hpp"
#include "util/file.hpp"

namespace didban::test {
namespace {

using testing::HasSubstr;

const Standards standards;
const Standards old_standards(Edition::y1398);

std::string part(std::string_view typed, std::string_view name, const Standards& edition = standards) {
    return to_text(lookup(parse_code(typed, edition).parts, name));
}

TEST(Codes, MadeUpExamplesOfEveryKindHold) {
    struct Example {
        std::string typed;
        std::string canonical;
        std::string kind;
    };
    const std::vector<Example> examples{{"كش ۹۹۹۰۰۷", "کش-999007", "fire_station"},
                                        {"218007*999-کش", "کش-999*218007", "fire_vehicle"},
                                        {"کش999#100042", "کش-999#100042", "hydrant"},
                                        {"m 698", "M-698", "ems_base"},
                                        {"M٦٩٨٢", "M-6982", "ems_unit"},
                                        {"023", "023", "ems_staff"},
                                        {"1023", "1023", "ems_staff_vehicle"},
                                        {"i-59987", "I59987", "ems_personnel"},
                                        {"۱۰–۸", "10-8", "radio"},
                                        {"422987654", "422987654", "mmsi"},
                                        {"کش-000001", "", ""},
                                        {"کش-999*218000", "", ""},
                                        {"M-0982", "", ""},
                                        {"I59000", "", ""},
                                        {"truck-7", "", ""}};
    for (const auto& [typed, canonical, kind] : examples) {
        const std::optional<Code> code = try_parse_code(typed, standards);
        EXPECT_EQ(code ? code->text : "", canonical) << typed;
        EXPECT_EQ(code ? name_of(code->kind) : "", kind) << typed;
    }
}

TEST(Codes, EveryPublishedExampleHolds) {
    const auto file = shared_file("standards/code-examples.csv");
    if (!std::filesystem::exists(file)) {
        GTEST_SKIP();
    }
    const std::string text = read_file(file);
    CsvReader reader(text);
    std::vector<std::string> row;
    int count = 0;
    for (reader.next(row); reader.next(row); ++count) {
        const std::optional<Code> code = try_parse_code(row[0], standards);
        EXPECT_EQ(code ? code->text : "", row[1]);
        EXPECT_EQ(code ? name_of(code->kind) : "", row[2]) << row[0];
    }
    EXPECT_GE(count, 30);
}

int between(int least, int most) {
    return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

/// With other digits, dashes and letter forms, and invisible marks.
std::string respell(const std::string& text) {
    const auto any = [](std::vector<std::string> choices) { return *rc::gen::elementOf(std::move(choices)); };
    std::string typed;
    for (const char letter : text) {
        const std::string same(1, letter);
        if (letter >= '0' && letter <= '9') {
            typed += any({same,
                          {'\xdb', static_cast<char>(0xb0 + letter - '0')},
                          {'\xd9', static_cast<char>(0xa0 + letter - '0')}});
            typed += any({"", "", "\u200c", "\u200f"});
        } else {
            typed += letter == '-' ? any({"-", "–", "−", " - ", " ", ""})
                     : letter >= 'A' && letter <= 'Z'
                         ? any({same, std::string(1, static_cast<char>(letter + 32))})
                         : same;
        }
    }
    return typed;
}

TEST(Codes, AFireCodeIsTheSameInAnySpellingAndOrder) {
    EXPECT_TRUE(rc::check([] {
        const auto& provinces = standards.table("provinces").rows;
        const std::string province = std::next(provinces.begin(), between(0, 30))->first;
        const std::string town = fmt::format("{:03}", between(1, 999));
        const std::string mark = between(0, 1) == 0 ? "*" : "#";
        const std::string rest = fmt::format("{:03}{:03}", between(0, 999), between(1, 999));
        const std::string canonical = province + "-" + town + mark + rest;
        for (const std::string& order : {canonical, fmt::format("{}{}{}-{}", rest, mark, town, province),
                                         fmt::format("{}{}{}-{}", town, mark, rest, province)}) {
            RC_ASSERT(parse_code(respell(order), standards).text == canonical);
        }
        RC_ASSERT(parse_code(respell(town + rest.substr(3) + "-" + province), standards).text ==
                  province + "-" + town + rest.substr(3));
    }));
}

TEST(Codes, AnEmsCodeOrMmsiIsTheSameInAnySpelling) {
    EXPECT_TRUE(rc::check([] {
        const std::string region(between(1, 2), "SZHPFUAKMX"[between(0, 9)]);
        const int zone = between(2, 9);
        for (const std::string& canonical :
             {fmt::format("{}-{}{:02}", region, zone, between(1, 99)),
              fmt::format("{}-{}{:02}{}", region, zone, between(0, 99), between(1, 9)),
              fmt::format("{}{}-103{}", region, zone, between(1, 9)),
              fmt::format("{}{}{}{:03}", "BIP"[between(0, 2)], between(0, 9), zone, between(1, 999)),
              fmt::format("422{:06}", between(0, 999'999))}) {
            RC_ASSERT(parse_code(respell(canonical), standards).text == canonical);
        }
    }));
}

TEST(Codes, OtherLetterFormsAndTheSpokenFormAreRead) {
    EXPECT_EQ(parse_code("ﻛﺶ-001004", standards).text, "کش-001004");
    EXPECT_EQ(parse_code("گـي-001004", standards).text, "گی-001004");
    EXPECT_EQ(parse_code("Mike 6073", standards).text, "M-6073");
    EXPECT_EQ(part("xx607", "spoken"), "X-Ray X-Ray 607");
    EXPECT_EQ(parse_code("1022", standards).kind, CodeKind::ems_staff_vehicle);
    EXPECT_EQ(parse_radio_code("1022", standards).text, "10-22");
}

TEST(Codes, TheEditionsDiffer) {
    EXPECT_EQ(part("M-4002", "centre_name_en"), "Mashhad");
    EXPECT_EQ(part("M-451", "centre_name_en", old_standards), "Esfarayen");
    EXPECT_EQ(part("M-801", "centre_name_en"), "Torbat-e Jam or Torbat-e Heydarieh");
    EXPECT_EQ(parse_code("800", standards).meaning.en, "ministry mobile EOC");
    EXPECT_EQ(parse_code("800", old_standards).meaning.en, "region communications office");
    EXPECT_THAT(refusal([] { parse_code("XX-607", old_standards); }), HasSubstr("only in edition 1402"));
}

TEST(Codes, PartsAndWarnings) {
    EXPECT_EQ(part("کش-001*219002", "class_name_en"), "rescue pickup");
    EXPECT_EQ(part("ته-001*450017", "class_name"), "");
    EXPECT_EQ(part("P52128", "centre_name_en"), "Shiraz");
    EXPECT_EQ(part("004221301", "area_name_en"), "Hormozgan");
    EXPECT_EQ(part("111422501", "subtype"), "helicopter");
    EXPECT_EQ(part("004220000", "mmsi_type"), "coast_group");
    EXPECT_EQ(part("366999712", "foreign"), "true");
    EXPECT_EQ(parse_code("کش-001#300001", standards).warnings.at(0).en, "needs the special wrench");
    EXPECT_EQ(parse_code("کش-001#700001", standards).warnings.at(0).en, "hydrant class 7 is reserved");
    EXPECT_THAT(parse_code("S-901", standards).warnings.at(0).en, HasSubstr("no centre"));
}

TEST(Codes, ARefusalNamesThePartAndTheRule) {
    for (const auto& [typed, reason] : std::vector<std::pair<std::string, std::string>>{
             {"کش-001000", "station number is 000, and must be 001-999"},
             {"کش-000001", "municipality is 000"},
             {"کش-001219002", "three, * and six"},
             {"زز-001004", "no province"},
             {"M-007", "zone is 0"},
             {"M-600", "base is 00"},
             {"M-6070", "unit type is 0"},
             {"Q-607", "no region"},
             {"10-16", "no such radio code"},
             {"011", "staff post"},
             {"123456789", "country digits"},
             {"", "no national code"}}) {
        EXPECT_THAT(refusal([text = typed] { parse_code(text, standards); }), HasSubstr(reason));
    }
}

TEST(Calendar, CountsEveryDayFrom1395To1410ByTheLengthsOfItsMonths) {
    std::chrono::sys_days day = std::chrono::year(2016) / 3 / 20;
    for (int year = 1395; year <= 1410; ++year) {
        const bool is_leap = year == 1395 || year == 1399 || year == 1403 || year == 1408;
        const std::array<int, 12> lengths{31, 31, 31, 31, 31, 31, 30, 30, 30, 30, 30, is_leap ? 30 : 29};
        for (int month = 1; month <= 12; ++month) {
            const int length = lengths.at(month - 1);
            for (int number = 1; number <= length; ++number, day += std::chrono::days(1)) {
                const JalaliDate date{year, month, number};
                ASSERT_TRUE(from_jalali(date) == day && to_jalali(day) == date)
                    << year << '/' << month << '/' << number;
            }
            EXPECT_THAT(refusal([&] { from_jalali({year, month, length + 1}); }), HasSubstr("no such day"));
        }
    }
}

TEST(Calendar, AgreesWithTheOfficialTableFrom1300To1498) {
    std::ifstream table(shared_file("samples/calendar/kabise.txt"));
    if (!table) {
        GTEST_SKIP();
    }
    int years = 0;
    for (std::string line; std::getline(table, line);) {
        if (line.empty() || line[0] == '#' || std::stoi(line) < 1300) {
            continue;
        }
        const int year = std::stoi(line);
        EXPECT_EQ(to_rfc3339(from_jalali({year, 1, 1})).substr(0, 10), line.substr(line.find(' ') + 1, 10));
        EXPECT_EQ(refusal([&] { from_jalali({year, 12, 30}); }) == "accepted", line[4] == '*') << year;
        ++years;
    }
    EXPECT_EQ(years, 199);
}

TEST(Calendar, ReadsWhatPeopleTypeAndRefusesWhatIsAmbiguous) {
    for (const char* typed :
         {"1403/12/30", "۱۴۰۳-۱۲-۳۰", "30/12/1403", "14031230", "2025-03-20", "20.3.2025", "3/20/2025"}) {
        EXPECT_EQ(to_rfc3339(parse_time(typed, "UTC").time), "2025-03-20T00:00:00Z") << typed;
    }
    EXPECT_EQ(parse_time("2025/7/1 1:30 PM").time, utc("2025-07-01T10:00:00Z"));
    EXPECT_THAT(refusal([] { parse_time("1404/12/30"); }), HasSubstr("no such day"));
    EXPECT_THAT(refusal([] { parse_time("01/02/2025"); }), HasSubstr("day/month or month/day"));
    EXPECT_EQ(parse_time("0000-01-01").time, earliest_time);
}

TEST(Calendar, TehranHadSummerTimeUntil2022) {
    EXPECT_EQ(to_wall_clock(utc("2022-07-01T08:00:00Z")), utc("2022-07-01T12:30:00Z"));
    EXPECT_EQ(to_wall_clock(utc("2025-07-01T08:00:00Z")), utc("2025-07-01T11:30:00Z"));
}

TEST(Persian, MatchesSpellingsAndSortsByItsOwnAlphabet) {
    EXPECT_EQ(search_key("كريم"), search_key("کریم"));
    EXPECT_TRUE(persian_less("پاوه", "تبریز") && persian_less("کرج", "لار") &&
                persian_less("ورامین", "هرسین"));
}

}  // namespace
}  // namespace didban::test
