#include "fleet/position/clock/clock_estimator.hpp"

#include <algorithm>

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

constexpr Duration link_jitter = 5s;
constexpr int least_samples = 5;
constexpr Duration least_span = 1min;
constexpr int most_misses = 3;

/// A live report may have been on its way for this long, so a clock that seems slower by less may be right.
constexpr Duration longest_link_delay = 1min;

/// A clock that is out by more than any time zone was never set.
constexpr Duration largest_offset = 26h;

}  // namespace

std::optional<std::int32_t> ClockEstimator::add(Time sent, Time received) {
    const Duration ahead = sent - received;
    // Reports that come together are one sample, and only the least delayed of them counts.
    if (std::chrono::abs(received - last_arrival_) >= 1s) {
        last_arrival_ = received;
        ++misses_;
    }

    if (samples_ == 0 || ahead > ahead_ + link_jitter ||
        (ahead < ahead_ - link_jitter && misses_ > most_misses)) {
        *this = ClockEstimator();
        ahead_ = ahead;
        first_arrival_ = last_arrival_ = received;
    } else if (ahead < ahead_ - link_jitter || misses_ == 0) {
        return std::nullopt;
    }
    misses_ = 0;
    samples_ = std::min(samples_ + 1, least_samples);
    if (samples_ < least_samples || received - first_arrival_ < least_span ||
        std::chrono::abs(ahead_) > largest_offset) {
        return std::nullopt;
    }
    const bool is_right = ahead_ <= harmless_clock_lead && ahead_ >= -longest_link_delay;
    return is_right ? 0 : static_cast<std::int32_t>(std::chrono::ceil<std::chrono::seconds>(ahead_).count());
}

}  // namespace didban::fleet
