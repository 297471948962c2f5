#include "codes/partial_code.hpp"

#include <gtest/gtest.h>

namespace didban {
namespace {

std::string refusal_of_partial(std::string_view typed, const Standards& standards = Standards()) {
    try {
        parse_partial_code(typed, standards);
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(PartialCode, EverySpellingGivesOneCanonicalText) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> spellings{
        {"کش", {"کش", "ك ش", " ک‌ش- "}},
        {"کش-001", {"۰۰۱-ک ش", "كش ٠٠١", "کش001", "001–کش"}},
        {"M", {"m", "Mike", "M-"}},
        {"M-6", {"m6", "M-۶", "mike 6", "6-M"}},
        {"XX-6", {"xx6", "X-Ray X-Ray 6"}}};
    for (const auto& [canonical, all_typed] : spellings) {
        for (const std::string& typed : all_typed) {
            EXPECT_EQ(parse_partial_code(typed, Standards()).text, canonical) << typed;
        }
    }
}

TEST(PartialCode, ContainsTheCodesUnderItAndNoOthers) {
    const std::vector<std::string> codes{
        "کش-001004", "کش-001*219002", "کش-001#100004", "کش-002001", "کم-001004", "M-607", "M-6073", "M6-1031",
        "M6-600",    "M-1021",        "M-4002",        "MM-607",    "M-6-spare", "M-6",   "1031"};
    const auto under = [&](std::string_view typed) {
        std::string found;
        for (const std::string& code : codes) {
            if (parse_partial_code(typed, Standards()).contains(code)) {
                found += code + " ";
            }
        }
        return found;
    };
    EXPECT_EQ(under("کش"), "کش-001004 کش-001*219002 کش-001#100004 کش-002001 ");
    EXPECT_EQ(under("کش-001"), "کش-001004 کش-001*219002 کش-001#100004 ");
    EXPECT_EQ(under("M"), "M-607 M-6073 M6-1031 M6-600 M-1021 M-4002 MM-607 ");
    EXPECT_EQ(under("M-6"), "M-607 M-6073 M6-1031 M6-600 ");
    EXPECT_EQ(under("MM"), "MM-607 ");
}

TEST(PartialCode, AWrongPartIsNamed) {
    for (const auto& [typed, words] : {std::pair("زز-001", "no province has the letters"),
                                       {"کش-000", "must be 001-999"},
                                       {"کش-1", "three digits"},
                                       {"Q-6", "no region has the letter Q"},
                                       {"M-1", "must be 2-9"},
                                       {"M-607", "a partial code is"}}) {
        EXPECT_NE(refusal_of_partial(typed).find(words), std::string::npos) << refusal_of_partial(typed);
    }
    EXPECT_NE(refusal_of_partial("XX", Standards(Edition::y1398)).find("only in edition 1402"),
              std::string::npos);
    for (const char* name : {"", "truck7", "001", "کرمانشاه", "کش-001004", "P52128"}) {
        EXPECT_FALSE(looks_like_partial_code(name, Standards())) << name;
    }
}

TEST(PartialCode, ACodeKnowsItsCommands) {
    const Standards standards;
    EXPECT_EQ(command_of("کش-012#100004", CodeKind::municipality, standards)->name.en, "Paveh");
    EXPECT_EQ(command_of("XX-607", CodeKind::region, standards)->text, "X");
    EXPECT_EQ(command_of("XX-607", CodeKind::zone, standards)->text, "XX-6");
    EXPECT_EQ(command_of("M6-600", CodeKind::zone, standards)->name.en, "Sabzevar");
    EXPECT_FALSE(command_of("M-1021", CodeKind::zone, standards));
    EXPECT_FALSE(command_of("M-6073", CodeKind::province, standards));
    EXPECT_FALSE(names_a_command("1031", standards));
}

TEST(PartialCode, ACommandCentreMayCarryItsZone) {
    const Standards standards;
    const Code centre = parse_code("m۶ ۶۰۰", standards);
    EXPECT_EQ(centre.text, "M6-600");
    EXPECT_EQ(centre.kind, CodeKind::ems_command_centre);
    EXPECT_EQ(centre.meaning.en, "university EOC, zone 6 (Sabzevar), Mashhad region");
    for (const char* wrong : {"M-600", "M-6600", "M1-600", "M6-100"}) {
        EXPECT_FALSE(try_parse_code(wrong, standards)) << wrong;
    }
}

}  // namespace
}  // namespace didban
