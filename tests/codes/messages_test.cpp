#include "codes/messages.hpp"

#include <gtest/gtest.h>

#include <regex>
#include <set>

#include "codes/terms.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"

namespace didban {
namespace {

std::string without_direction_marks(const std::string& text) {
    // NOLINTNEXTLINE(misc-misleading-bidirectional)
    return std::regex_replace(text, std::regex("\u2066|\u2068|\u2069|\u200e"), "");
}

std::string reason_and_text(int status, std::string_view english) {
    const TranslatedMessage found = translate_error(status, english);
    return found.reason + ": " + without_direction_marks(found.fa);
}

std::vector<std::vector<std::string>> rows_of(std::string_view text) {
    std::vector<std::vector<std::string>> rows;
    CsvReader reader(text);
    for (std::vector<std::string> cells; reader.next(cells);) {
        rows.push_back(cells);
    }
    rows.erase(rows.begin());
    return rows;
}

TEST(Messages, NumbersBecomePersianAndCodesStayAsTheyAre) {
    EXPECT_EQ(reason_and_text(409, "M-6073 is on incident 12; nothing was sent"),
              "unit_busy: M-6073 در حادثهٔ ۱۲ مأموریت دارد؛ هیچ واحدی اعزام نشد");
    EXPECT_EQ(reason_and_text(400, "45.5 is outside 0 to 40"),
              "out_of_range: ۴۵٫۵ بیرون از بازهٔ ۰ تا ۴۰ است");
}

TEST(Messages, AMessageInsideOthersGivesTheReason) {
    EXPECT_EQ(reason_and_text(400, "row 3: phone: 'x' is not a number"),
              "not_a_number: ردیف ۳: تلفن: «x» عدد نیست");
}

TEST(Messages, AUsersTextIsNeverTranslated) {
    EXPECT_EQ(reason_and_text(400, "'phone: {0} 12' is not a number"),
              "not_a_number: «phone: {0} 12» عدد نیست");
}

TEST(Messages, AnUnknownErrorGetsTheGeneralTextOfItsStatus) {
    EXPECT_EQ(reason_and_text(404, "a new kind of error"), "not_found: چنین موردی پیدا نشد");
    EXPECT_EQ(translate_error(400, std::string(5000, ';') + "a: b; c: d; e: f; g").reason, "invalid_request");
}

TEST(Messages, EveryRowIsFoundFromItsOwnEnglishAndHasNoEnglishLeft) {
    const std::regex placeholder(R"(\{[^{}]*\})");
    for (const EmbeddedFile& file : embedded_files()) {
        if (!file.path.starts_with("data/messages/") || !file.path.ends_with(".csv")) {
            continue;
        }
        for (const std::vector<std::string>& row : rows_of(file.text)) {
            ASSERT_EQ(row.size(), 3) << file.path << ": " << row.front();
            EXPECT_TRUE(std::regex_match(row[0], std::regex("[a-z0-9_]*"))) << row[0];
            EXPECT_FALSE(std::regex_search(std::regex_replace(row[2], placeholder, ""),
                                           std::regex("[A-Za-z]{2}|[0-9]")))
                << row[2];
            const bool holds_message = row[2].find(":message}") != std::string::npos;
            if (!holds_message && row[1].find("{{") == std::string::npos) {
                EXPECT_EQ(translate_error(400, std::regex_replace(row[1], placeholder, "7")).reason, row[0])
                    << row[1];
            }
        }
    }
}

TEST(Terms, EachKeyHasOneNameInEachLanguage) {
    std::set<std::string> seen;
    for (const std::vector<std::string>& row : rows_of(embedded_file("data/terms.csv"))) {
        ASSERT_EQ(row.size(), 4) << row.front();
        EXPECT_TRUE(seen.insert(row[0] + "/" + row[1]).second) << row[0] << "/" << row[1];
        EXPECT_FALSE(std::regex_search(row[2], std::regex("[A-Za-z]{2}|[0-9]"))) << row[2];
    }
    EXPECT_EQ(term("role", "foam_carrier").fa, "خاور کف");
    EXPECT_EQ(term("role", "not_listed").fa, "not_listed");
}

}  // namespace
}  // namespace didban
