// Scores Didban's position rules on made-up fleet days: bench_fleet_days FIRST_SEED DAYS.
// It prints one JSON object, and names each miss on standard error.

#include <algorithm>

#include "geo/geodesy.hpp"
#include "tracking.hpp"
#include "util/json_writer.hpp"

namespace didban::bench {
namespace {

constexpr double wrong_m = 250;
constexpr int prompt_alert_s = 60;
/// A marker this young comes from a tracker that is reporting. An older one may only be waiting to turn
/// stale.
constexpr double reporting_age_s = 15;

struct Score {
    std::int64_t unit_days = 0;
    std::int64_t false_alerts = 0;
    std::int64_t spoofed_days = 0;
    std::int64_t prompt_alerts = 0;
    double looks = 0;
    double wrong_looks = 0;
    double wrong_reporting_looks = 0;
    std::vector<double> distance_errors;
    std::vector<double> parked_metres;
};

void score_alerts(std::uint64_t seed, const FleetDay& day, const DayResult& result, Score& score) {
    if (!day.spoofing) {
        score.false_alerts += std::ssize(result.alerts);
        for (const int second : result.alerts) {
            fmt::print(stderr, "seed {}: a false alert at {} s\n", seed, second);
        }
        return;
    }
    const Spoofing& spoofing = *day.spoofing;
    ++score.spoofed_days;
    if (std::ranges::any_of(result.alerts, [&](int second) {
            return second >= spoofing.start && second <= spoofing.start + prompt_alert_s;
        })) {
        ++score.prompt_alerts;
    } else {
        fmt::print(stderr, "seed {}: no prompt alert for {} units spoofed {} from {} s\n", seed,
                   spoofing.victims.size(), spoofing.is_near ? "near" : "far", spoofing.start);
    }
}

void score_distances(std::uint64_t seed, const FleetDay& day, const DayResult& result, Score& score) {
    for (std::size_t index = 0; index < day.vehicles.size(); ++index) {
        const Vehicle& vehicle = day.vehicles[index];
        // Nothing can know the way that a vehicle took while it was spoofed.
        if (day.spoofing && std::ranges::count(day.spoofing->victims, index) > 0 &&
            std::any_of(vehicle.moments.begin() + day.spoofing->start,
                        vehicle.moments.begin() + day.spoofing->end,
                        [](const Moment& moment) { return moment.metres_a_second > 0; })) {
            continue;
        }
        const double error_m = std::abs(result.metres[index] - vehicle.metres);
        if (vehicle.metres > 0) {
            score.distance_errors.push_back(error_m / vehicle.metres);
        } else {
            score.parked_metres.push_back(error_m);
        }
        if (error_m > std::max(100.0, 0.03 * vehicle.metres)) {
            fmt::print(stderr, "seed {}: vehicle {} has {:.0f} m for {:.0f} m\n", seed, index,
                       result.metres[index], vehicle.metres);
        }
    }
}

void score_day(std::uint64_t seed, Score& score) {
    const FleetDay day = make_fleet_day(seed);
    const DayResult result = track_day(day, [&](int second, std::size_t vehicle, const Marker& marker) {
        ++score.looks;
        const Position truth = day.vehicles[vehicle].moments[second].point.position();
        if (marker.is_trusted && !marker.is_stale && rough_distance_m(truth, marker.position) > wrong_m) {
            ++score.wrong_looks;
            score.wrong_reporting_looks += marker.age_s <= reporting_age_s ? 1 : 0;
        }
    });
    score.unit_days += std::ssize(day.vehicles);
    score_alerts(seed, day, result, score);
    score_distances(seed, day, result, score);
}

Properties summary(Score score) {
    std::ranges::sort(score.distance_errors);
    const auto count_over = [](const std::vector<double>& values, double most) {
        return std::int64_t{std::ranges::count_if(values, [&](double value) { return value > most; })};
    };
    return {{"unit_days", score.unit_days},
            {"false_alerts", score.false_alerts},
            {"spoofed_days", score.spoofed_days},
            {"prompt_alerts", score.prompt_alerts},
            {"wrong_percent", 100 * score.wrong_looks / score.looks},
            {"wrong_reporting_percent", 100 * score.wrong_reporting_looks / score.looks},
            {"driving_days", std::ssize(score.distance_errors)},
            {"driving_days_over_3_percent", count_over(score.distance_errors, 0.03)},
            {"median_error_percent", 100 * score.distance_errors.at(score.distance_errors.size() / 2)},
            {"worst_error_percent", 100 * score.distance_errors.back()},
            {"parked_days", std::ssize(score.parked_metres)},
            {"parked_days_over_100_m", count_over(score.parked_metres, 100)},
            {"worst_parked_m", std::ranges::max(score.parked_metres)}};
}

}  // namespace
}  // namespace didban::bench

int main(int argc, char** argv) {
    try {
        const std::vector<std::string> words(argv, argv + argc);
        const std::uint64_t first = std::stoull(words.at(1));
        didban::bench::Score score;
        for (std::uint64_t seed = first; seed < first + std::stoull(words.at(2)); ++seed) {
            didban::bench::score_day(seed, score);
        }
        std::puts(didban::to_json(didban::bench::summary(score)).c_str());
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
