#include "services/ingest/shares/roster.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>

namespace didban::services {
namespace {

constexpr std::array<std::string_view, 4> some_regions{"", "M", "S", "کش"};

Announcement made_up_announcement(int number, std::minstd_rand& random) {
    const std::string name = "-" + std::to_string(number);
    Announcement announcement{.session = "didban" + name,
                              .share = {.name = name, .is_rest = random() % 3 == 0},
                              .joined = from_epoch_ms(1'700'000'000'000 + static_cast<int>(random() % 3)),
                              .is_leaving = number > 0 && random() % 4 == 0};
    for (const std::string_view region : some_regions) {
        if (!region.empty() && random() % 3 == 0) {
            announcement.share.regions.emplace(region);
        }
    }
    return announcement;
}

Roster roster_of(const std::vector<Announcement>& announcements) {
    Roster roster;
    for (const Announcement& announcement : announcements) {
        EXPECT_TRUE(roster.apply(announcement_key(announcement.session), write_announcement(announcement)));
    }
    return roster;
}

TEST(Roster, EachRegionHasOneOwnerInWhateverOrderTheSharesWereHeard) {
    std::minstd_rand random(1403);
    for (int round = 0; round < 200; ++round) {
        std::vector<Announcement> shares;
        for (int number = 0; number <= round % 5; ++number) {
            shares.push_back(made_up_announcement(number, random));
        }
        for (const std::string_view region : some_regions) {
            std::vector<Announcement> owners;
            for (const Announcement& share : std::vector(shares)) {
                std::ranges::shuffle(shares, random);
                if (Roster::read(roster_of(shares).write()).owned_by(share.session).takes(region)) {
                    owners.push_back(share);
                }
            }
            ASSERT_EQ(owners.size(), 1U);
            EXPECT_FALSE(owners[0].is_leaving);
            EXPECT_EQ(owners[0].share.takes(region),
                      std::ranges::any_of(shares, [&](const Announcement& share) {
                          return !share.is_leaving && share.share.takes(region);
                      }));
        }
    }
}

TEST(Roster, AMessageIsLeftOnlyToAShareThatReadsItsTopicInTheSameWay) {
    const Roster roster =
        roster_of({{.session = "a-1", .share = {"-1", {"M"}, false}},
                   {.session = "b-2", .share = {"-2", {"S"}, false}, .mappings = {{"#", 1ULL << 55}}}});
    EXPECT_EQ(roster.owner("M", "gateway", 1ULL << 55)->session, "b-2");
    EXPECT_EQ(roster.owner("S", "avl/S-1013/position", 0)->session, "a-1");
    EXPECT_EQ(roster.owner("S", "avl/S-1013/status", 0)->session, "b-2");
    EXPECT_EQ(roster.owner("M", "gateway", 7), nullptr);
}

TEST(Roster, AHeartbeatAndAnyOtherTextChangeNothing) {
    const Announcement share{.session = "a-1", .share = {"-1"}};
    Roster roster = roster_of({share});
    const std::string key = announcement_key(share.session);
    for (const std::string& payload : {write_announcement(share), std::string("{"), std::string("[]"),
                                       write_announcement({.session = "b-2", .share = {"-2"}})}) {
        EXPECT_FALSE(roster.apply(key, payload)) << payload;
    }
    EXPECT_TRUE(roster.apply(key, ""));
    EXPECT_EQ(roster.owner("M"), nullptr);
}

}  // namespace
}  // namespace didban::services
