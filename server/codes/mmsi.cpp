#include <array>

#include "codes/schemes.hpp"

namespace didban {
namespace {

constexpr int iran = 422;

struct Pattern {
    std::string_view prefix;
    const char* type;
    const char* fa;
    const char* en;
    bool has_mid = true;
};

/// An MMSI belongs to the first pattern whose prefix it starts with.
constexpr std::array<Pattern, 11> patterns{{
    {"009990000", "coast_group", "همهٔ ایستگاه‌های ساحلی وی‌اچ‌اف",
     "all VHF coast stations", false},
    {"00", "coast", "ایستگاه ساحلی", "coast station"},
    {"0", "ship_group", "گروه کشتی‌ها", "group of ships"},
    {"111", "sar_aircraft", "هواگرد جستجو و نجات", "search-and-rescue aircraft"},
    {"970", "sart", "فرستندهٔ جستجو و نجات", "search-and-rescue transmitter", false},
    {"972", "man_overboard", "فرستندهٔ سقوط فرد به دریا", "man-overboard beacon", false},
    {"974", "epirb", "فرستندهٔ اضطراری موقعیت", "emergency position beacon", false},
    {"98", "craft", "شناور وابسته به کشتی مادر", "craft of a parent ship"},
    {"99", "aid_to_navigation", "کمک‌ناوبری", "aid to navigation"},
    {"8", "handheld", "بی‌سیم دستی", "handheld radio"},
    {"", "ship", "کشتی", "ship"},
}};

void add_subtype(Code& code, const char* subtype, const Bilingual& phrase) {
    code.parts.emplace_back("subtype", subtype);
    add_meaning(code, phrase);
}

void warn_reserved(Code& code) {
    code.warnings.push_back({"این شماره در محدودهٔ ذخیره است", "this number is in a reserved range"});
}

bool is_one_digit_repeated(std::string_view digits) {
    return digits.find_first_not_of(digits[0]) == std::string_view::npos;
}

void describe_coast(Code& code, std::string_view rest, const Standards& standards) {
    if (is_one_digit_repeated(rest)) {
        assign(code.parts, "mmsi_type", "coast_group");
        code.meaning = rest == "0000" ? Bilingual{"همهٔ ایستگاه‌های ساحلی ایران",
                                                  "all Iranian coast stations"}
                                      : Bilingual{"گروه ایستگاه‌های ساحلی",
                                                  "group of coast stations"};
        return;
    }
    if (rest[0] == '2') {
        add_subtype(code, "port", {"بندر یا کنترل ترافیک", "port or traffic control"});
    } else if (rest[0] == '3') {
        add_subtype(code, "pilot", {"راهنمایی", "pilot"});
    }
    const TableRow* area = standards.row("coast-areas", rest.substr(1, 1));
    add_name(code, "area", names_in(area));
    if (area != nullptr) {
        add_meaning(code, names_in(area));
    } else {
        warn_reserved(code);
    }
}

/// Adds what the national scheme says about the digits that follow Iran's country code.
void describe_iranian(Code& code, std::string_view type, std::string_view rest, const Standards& standards) {
    if (type == "coast") {
        describe_coast(code, rest, standards);
    } else if (type == "ship" && rest.ends_with("000")) {
        add_subtype(code, "inmarsat", {"مناسب اینمارست B، C و M", "suits Inmarsat B, C and M"});
    } else if (type == "aid_to_navigation" && rest[0] == '1') {
        add_subtype(code, "physical", {"فیزیکی یا ترکیبی", "physical or synthetic"});
    } else if (type == "aid_to_navigation" && rest[0] == '6') {
        add_subtype(code, "virtual", {"مجازی", "virtual"});
    } else if (type != "sar_aircraft") {
        return;
    } else if (rest == "000") {
        add_subtype(code, "group", {"فراخوان همه", "the call to all of them"});
    } else if (is_one_digit_repeated(rest)) {
        warn_reserved(code);
    } else if (rest[0] == '1') {
        add_subtype(code, "fixed_wing", {"بال ثابت", "fixed wing"});
    } else if (rest[0] == '5') {
        add_subtype(code, "helicopter", {"بالگرد", "helicopter"});
    }
}

}  // namespace

CodeOrFault read_mmsi(const std::string& digits, const Standards& standards) {
    const Pattern* pattern = patterns.data();
    while (!digits.starts_with(pattern->prefix)) {
        ++pattern;
    }
    Code code{CodeKind::mmsi, digits, {{"mmsi_type", pattern->type}}, {pattern->fa, pattern->en}};
    if (!pattern->has_mid) {
        return code;
    }
    const std::string country = digits.substr(pattern->prefix.size(), 3);
    const std::int64_t mid = std::stoi(country);
    if (mid < 201 || mid > 799) {
        return Fault{fmt::format("the country digits of the MMSI are {}, and must be 201-799", country)};
    }
    code.parts.insert(code.parts.end(), {{"mid", mid}, {"foreign", mid != iran}});
    if (mid == iran) {
        describe_iranian(code, pattern->type, std::string_view(digits).substr(pattern->prefix.size() + 3),
                         standards);
    } else {
        add_meaning(code, {"خارجی با کد کشور " + country, "foreign, of country " + country});
    }
    return code;
}

}  // namespace didban
