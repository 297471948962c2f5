#include "files/labels/label.hpp"

#include "support/support.hpp"
#include "util/file.hpp"

// tests/end_to_end/test_labels.py scans the labels back.
namespace didban {
namespace {

using namespace files;

using test::refusal;
using testing::ElementsAre;
using testing::HasSubstr;

Label label(const std::string& code, const std::string& name = {}) {
    return {parse_code(code, Standards()), name};
}

std::vector<std::string> warnings_for(const std::string& name) {
    const test::TempDir folder;
    std::vector<std::string> warnings;
    write_labels(folder / "out.svg", std::vector{label("M-607", name)},
                 [&](const std::string& text) { warnings.push_back(text); });
    EXPECT_THAT(read_file(folder / "out.svg"), testing::Not(HasSubstr("<img")));
    return warnings;
}

TEST(GuidelineSpelling, HasPersianDigitsAndSpacedLetters) {
    const Standards standards;
    EXPECT_EQ(guideline_spelling(parse_code("کش-001#100004", standards)), "ک ش-۰۰۱#۱۰۰۰۰۴");
    EXPECT_EQ(guideline_spelling(parse_code("M-6073", standards)), "M-۶۰۷۳");
}

TEST(Label, FitsALongNameAndTellsOfOneThatCannotFit) {
    const std::string name =
        "پایگاه اورژانس جاده‌ای شهید دکتر مصطفی "
        "چمران، کیلومتر ۱۲ جادهٔ قدیم سبزوار به "
        "نیشابور";
    EXPECT_THAT(warnings_for(name), ElementsAre());
    EXPECT_THAT(warnings_for(name + name + name + name), ElementsAre(HasSubstr("M-607 is too long")));
}

TEST(Label, TakesMarkupAndBrokenTextAsPlainText) {
    EXPECT_THAT(warnings_for("<img src=x> &amp;\n\xff"), ElementsAre());
}

TEST(Label, RefusesWhatCannotBeLabelled) {
    const test::TempDir folder;
    const auto attempt = [&](const std::string& file, const std::vector<Label>& labels) {
        return refusal([&] { write_labels(folder / file, labels); });
    };
    EXPECT_THAT(attempt("out.jpg", {label("M-607")}), HasSubstr(".pdf, .png or .svg"));
    EXPECT_THAT(attempt("out.pdf", {}), HasSubstr("nothing to label"));
    EXPECT_THAT(attempt("out.pdf", {label("M-607"), label("10-96")}), HasSubstr("labels are for stations"));
    EXPECT_THAT(attempt("out.png", std::vector(61, label("M-607"))), HasSubstr("at most 60"));
    EXPECT_TRUE(std::filesystem::is_empty(folder / ""));
}

}  // namespace
}  // namespace didban
