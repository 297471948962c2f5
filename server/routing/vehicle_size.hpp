#pragma once

#include <compare>
#include <cstdint>

namespace didban::routing {

/// The size of a vehicle, or the largest size that a road allows. Zero means that the measure sets no limit.
struct VehicleSize {
    std::uint16_t height_cm = 0;
    std::uint16_t width_cm = 0;
    std::uint32_t weight_kg = 0;

    bool fits(VehicleSize limit) const {
        return (limit.height_cm == 0 || height_cm <= limit.height_cm) &&
               (limit.width_cm == 0 || width_cm <= limit.width_cm) &&
               (limit.weight_kg == 0 || weight_kg <= limit.weight_kg);
    }

    auto operator<=>(const VehicleSize&) const = default;
};

/// These stand in for measures that are not registered. They are at the small end of their kind, so that they
/// close only the roads that hardly any such vehicle could use.
inline constexpr VehicleSize light_vehicle{200, 180, 2500};
inline constexpr VehicleSize heavy_vehicle{300, 230, 10'000};

}  // namespace didban::routing
