#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

namespace didban::bench {

/// Random numbers that are the same for one seed with every standard library.
class Random {
public:
    explicit Random(std::uint64_t seed) : engine_(seed) {}

    double between(double least, double most) {
        return least + (most - least) * static_cast<double>(engine_() >> 11) * 0x1p-53;
    }
    int whole(int least, int most) { return static_cast<int>(std::floor(between(least, most + 1))); }
    bool chance(double probability) { return between(0, 1) < probability; }

    double normal(double deviation) {
        const double radius = std::sqrt(-2 * std::log(1 - between(0, 1)));
        return deviation * radius * std::cos(between(0, 2 * std::numbers::pi));
    }

private:
    std::mt19937_64 engine_;
};

}  // namespace didban::bench
