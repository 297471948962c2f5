#include "access/secrets.hpp"
#include "access/throttle.hpp"
#include "support/support.hpp"

namespace didban::test {
namespace {

using namespace access;

using namespace std::chrono_literals;

TEST(Passwords, AreArgon2idAndTheSameFromAnyKeyboard) {
    const std::string hash = hash_password("كريم ١٢٣٤");
    EXPECT_THAT(hash, testing::StartsWith("$argon2id$"));
    EXPECT_TRUE(password_matches("کریم ۱۲۳۴", hash));
    EXPECT_FALSE(password_matches("کریم ۱۲۳۵", hash));
    EXPECT_FALSE(tracker_password_matches("", ""));
}

TEST(Throttle, WaitsGrowAndSpareOtherAddresses) {
    Throttle throttle;
    const auto now = Throttle::Clock::now();
    std::vector<std::chrono::seconds> waits;
    for (int tries = 0; tries < 13; ++tries) {
        throttle.note_failure("a", "night", now);
        waits.push_back(throttle.wait("a", "night", now));
    }
    EXPECT_EQ(waits, (std::vector{0s, 0s, 0s, 0s, 5s, 10s, 20s, 40s, 80s, 160s, 300s, 300s, 300s}));
    EXPECT_EQ(throttle.wait("a", "night", now + 300s) + throttle.wait("b", "night", now) +
                  throttle.wait("a", "day", now),
              0s);
    for (int name = 0; name < 17; ++name) {
        throttle.note_failure("a", std::to_string(name), now);
    }
    EXPECT_EQ(throttle.wait("a", "day", now), 5s);
}

}  // namespace
}  // namespace didban::test
