#include "workload.hpp"

#include <numbers>

#include "geo/geodesy.hpp"

namespace didban::bench {
namespace {

using namespace mqtt;
using namespace registry;

constexpr std::size_t towns = 100;

Position somewhere(const Box& box, std::minstd_rand& random) {
    return {{std::uniform_int_distribution(box.south.e7, box.north.e7)(random)},
            {std::uniform_int_distribution(box.west.e7, box.east.e7)(random)}};
}

}  // namespace

Workload::Workload(std::size_t units) {
    for (std::size_t unit = 0; unit < units; ++unit) {
        const std::size_t half = unit < usual_units ? unit / 2 : unit;
        codes_.push_back(
            unit % 2 == 0 || unit >= usual_units
                ? fmt::format("کش-{:03}*218{:03}", half / 500 + 1, half % 500 + 1)
                : fmt::format("{}-{}{:02}3", "SZHPFUAKMX"[half % 10], half / 10 % 8 + 2, half / 80 + 1));
        const Position start = somewhere(town(unit % towns), random_);
        vehicles_.push_back({start.lat.degrees(), start.lon.degrees(), static_cast<double>(random_() % 360)});
    }
}

Time Workload::first_time() {
    return *parse_rfc3339("2025-06-01T08:00:00Z");
}

Time Workload::time() const {
    const std::size_t index = sent_ - 1;
    const std::size_t units = codes_.size();
    const std::size_t fixes_a_day = 100 * units;
    return first_time() + std::chrono::days(index / fixes_a_day) +
           std::chrono::seconds(index % fixes_a_day / units * 5);
}

Box Workload::town(std::size_t number) {
    const std::size_t row = number / 10;
    const double south = 28 + static_cast<double>(row);
    const double west = 48 + static_cast<double>(number % 10);
    return {Latitude::degrees(south), Longitude::degrees(west), Latitude::degrees(south + 0.18),
            Longitude::degrees(west + 0.21)};
}

std::vector<Asset> Workload::zones() {
    std::minstd_rand random(1404);
    std::vector<Asset> zones;
    for (std::size_t zone = 0; zone < 5000; ++zone) {
        const Position centre = somewhere(town(zone % towns), random);
        Line ring;
        for (int degrees = 360; degrees >= 0; degrees -= 15) {
            ring.push_back(travel(centre, degrees % 360, 400));
        }
        zones.push_back({AssetLayer::zones, fmt::format("zone-{}", zone), MultiPolygon{{ring}}});
    }
    return zones;
}

Message Workload::next() {
    const std::size_t unit = sent_++ % codes_.size();
    auto& [lat, lon, heading] = vehicles_[unit];
    const double speed = 20 + static_cast<double>(random_() % 500) / 10;
    const bool turns_back = !town(unit % towns).contains({Latitude::degrees(lat), Longitude::degrees(lon)});
    heading = std::fmod(heading + (turns_back ? 170 : 340) + static_cast<double>(random_() % 41), 360);
    const double degrees = speed / 3.6 * 5 / 111'000;
    lat += degrees * std::cos(heading * std::numbers::pi / 180);
    lon += degrees * std::sin(heading * std::numbers::pi / 180) * 1.15;
    std::string payload =
        fmt::format(R"({{"time":"{}","lat":{:.7f},"lon":{:.7f},"speed":{:.1f},"heading":{:.0f}}})",
                    to_rfc3339(time()), lat, lon, speed, heading);
    const std::size_t size = payload.size();
    return {"avl/" + codes_[unit] + "/position", std::move(payload), size};
}

}  // namespace didban::bench
