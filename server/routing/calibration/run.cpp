#include "routing/calibration/run.hpp"

#include <numeric>

namespace didban::routing {

Drive Drive::of(double seconds, const Journey& journey, const TravelRules& rules) {
    Drive drive{seconds, journey.metres_by_class};
    drive.off_road_m =
        std::max(0.0, journey.metres - std::accumulate(drive.road_m.begin(), drive.road_m.end(), 0.0));
    drive.turning_s = journey.driving_s - drive.driving_s(rules);
    return drive;
}

double Drive::driving_s(const TravelRules& rules) const {
    double total = turning_s + off_road_m * 3.6 / rules.straight_kmh;
    for (std::size_t index = 0; index < road_m.size(); ++index) {
        total += road_m[index] * 3.6 / rules.road_kmh[index];
    }
    return total;
}

double quantile(std::vector<double> values, double share) {
    const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
    const auto place = values.begin() + std::min(rank, std::ssize(values) - 1);
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

}  // namespace didban::routing
