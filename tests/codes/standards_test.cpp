#include "codes/standards.hpp"

#include <gtest/gtest.h>

#include <thread>

namespace didban {
namespace {

Standards with_town(const std::string& name) {
    return {Edition::y1402,
            TableTexts{{"municipalities", "province,code,name_fa,name_en\nکش,777,ساختگی," + name}}};
}

TEST(ReplacedTables, ReachEveryCopyAndLeaveOldRowsValid) {
    Standards standards = with_town("First");
    const Standards copy = standards;
    const TableRow* first = copy.row("municipalities", "کش,777");
    standards.replace_tables(with_town("Second"));
    EXPECT_EQ(copy.row("municipalities", "کش,777")->at("name_en"), "Second");
    EXPECT_EQ(first->at("name_en"), "First");
    EXPECT_EQ(Standards().row("municipalities", "کش,777"), nullptr);
}

TEST(ReplacedTables, AreReadWholeByAnotherThread) {
    constexpr int last = 20;
    Standards standards = with_town("0");
    const std::jthread reader([copy = standards] {
        for (int seen = 0; seen < last; std::this_thread::yield()) {
            const int now = std::stoi(copy.row("municipalities", "کش,777")->at("name_en"));
            ASSERT_GE(now, seen);
            seen = now;
        }
    });
    for (int version = 1; version <= last; ++version) {
        standards.replace_tables(with_town(std::to_string(version)));
    }
}

}  // namespace
}  // namespace didban
