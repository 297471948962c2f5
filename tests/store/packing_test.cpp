#include "store/tracks/packing.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <random>

#include "store/tracks/segment_packing.hpp"

namespace didban::store {
namespace {

using namespace fleet;

/// Each field is absent, small or extreme, as the bits of the numbers decide.
Fix fix_from(const std::array<std::int32_t, 8>& numbers) {
    const auto [time, lat, lon, speed, heading, height, accuracy, bits] = numbers;
    const auto reading = [](std::int32_t number) { return number % 3 == 0 ? Reading() : Reading{number}; };
    Fix fix{from_epoch_ms(std::int64_t{time} * 99'991),
            {{lat}, {lon}},
            reading(speed),
            reading(heading),
            reading(height),
            reading(accuracy),
            static_cast<UnitId>(speed),
            static_cast<Quality>(bits & 31),
            (bits & 32) != 0};
    if ((bits & 64) != 0) {
        fix.telemetry.ignition = (bits & 128) != 0;
    }
    if ((bits & 256) != 0) {
        fix.telemetry.battery_percent = static_cast<std::uint8_t>(height);
    }
    fix.clock_ahead_s = (bits & 512) != 0 ? heading : 0;
    return fix;
}

std::vector<Fix> made_up_drive() {
    std::vector<Fix> fixes;
    fixes.reserve(4);
    for (int step = 0; step < 4; ++step) {
        fixes.push_back({from_epoch_ms(1'767'600'000'000 + std::int64_t{step} * 5000),
                         {{357'000'000 + step * step * 100}, {514'000'000 - step * 10}},
                         {step * 150}});
    }
    return fixes;
}

TEST(Packing, KeepsEveryEntry) {
    EXPECT_TRUE(rc::check([](const std::vector<std::array<std::int32_t, 6>>& rows) {
        std::vector<JournalEntry> entries;
        Packer packer;
        for (const auto& [a, b, c, d, e, f] : rows) {
            const Fix fix{from_epoch_ms(std::int64_t{a} * 1000),
                          {{b}, {c}},
                          {d},
                          {},
                          {e},
                          {f},
                          static_cast<UnitId>(e),
                          a % 2 == 0 ? Quality::good : Quality::jump};
            packer.add(
                entries.emplace_back(JournalEntry{static_cast<UnitId>(f), fix, b % 2 == 0, c % 2 == 0}));
        }
        Unpacker unpacker(packer.bytes());
        for (const JournalEntry& entry : entries) {
            const JournalEntry read = unpacker.entry();
            RC_ASSERT(read.unit == entry.unit && read.fix == entry.fix);
            RC_ASSERT(read.heard == entry.heard && read.current == entry.current);
        }
        RC_ASSERT(unpacker.done());
    }));
}

TEST(Packing, StoredBytesKeepTheirMeaning) {
    const Fix fix{from_epoch_ms(300), {{-2}, {64}}, {1}, {}, {}, {0}, 7, Quality::jump};
    EXPECT_EQ(pack(fix), std::string("\x39\xd8\x04\x03\x80\x01\x02\x00\x14\x07", 10));
    EXPECT_THROW(unpack(pack(fix).substr(0, 5)), SystemError);
}

TEST(SegmentPacking, KeepsEveryFieldOfEveryFix) {
    EXPECT_TRUE(rc::check([](const std::vector<std::array<std::int32_t, 8>>& rows, bool has_lead_in) {
        std::vector<Fix> fixes{{latest_time, {{INT32_MAX}, {INT32_MIN}}}, {earliest_time}};
        std::ranges::transform(rows, std::back_inserter(fixes), fix_from);
        const std::optional<Fix> lead_in = has_lead_in ? std::optional(fixes.back()) : std::nullopt;
        const Segment read = unpack_segment(1, pack_segment(lead_in, fixes));
        RC_ASSERT(read.fixes == fixes && read.lead_in == lead_in);
    }));
}

TEST(SegmentPacking, StoredBytesKeepTheirMeaning) {
    const std::string packed = pack_segment(std::nullopt, made_up_drive());
    EXPECT_EQ(fmt::format("{:02x}", fmt::join(std::vector<unsigned char>(packed.begin(), packed.end()), "")),
              "80893900120000402c8d9b0018001c87825400f051011a43a520260280471d20c10e34d058901211");
}

TEST(SegmentPacking, RefusesBytesThatAreCutShortAndSurvivesAnyOthers) {
    const std::string packed = pack_segment(std::nullopt, made_up_drive());
    for (std::size_t size = 0; size < packed.size(); ++size) {
        EXPECT_THROW(unpack_segment(1, packed.substr(0, size)), SystemError) << size;
    }
    std::minstd_rand random(1403);
    for (int attempt = 0; attempt < 500; ++attempt) {
        std::string damaged = packed;
        damaged[random() % damaged.size()] = static_cast<char>(random());
        try {
            EXPECT_FALSE(unpack_segment(1, damaged).fixes.empty());
        } catch (const SystemError& error) {
            EXPECT_TRUE(std::string_view(error.what()).starts_with("the store is damaged"));
        }
    }
}

}  // namespace
}  // namespace didban::store
