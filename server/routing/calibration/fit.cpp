#include "routing/calibration/fit.hpp"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "routing/calibration/speed_fit.hpp"

namespace didban::routing {
namespace {

constexpr std::size_t folds = 5;
constexpr std::size_t least_turnouts_an_hour = 20;

using Runs = std::vector<const Run*>;

/// What a calibration expects of one run.
struct Estimate {
    Estimate(const Run& run, const Uncalibrated& settings, const Calibration& calibration)
        : rules(settings.rules) {
        calibration.apply(rules, run.hour);
        travel_s = fixed_seconds({run.start}, rules) + run.whole.driving_s(rules);
        turnout_s = calibration.turnout_s ? calibration.turnout_s->at(run.hour) : settings.turnout_s;
    }

    TravelRules rules;
    double travel_s = 0;
    double turnout_s = 0;
};

/// Collects how late each run was.
class Lateness {
public:
    void add(double real_s, double estimate_s, double p90_s) {
        late_s_.push_back(real_s - estimate_s);
        within_p90_ += real_s <= p90_s ? 1 : 0;
    }

    Accuracy accuracy() const {
        if (late_s_.empty()) {
            return {};
        }
        std::vector<double> errors(late_s_.size());
        std::ranges::transform(late_s_, errors.begin(), [](double late) { return std::abs(late); });
        return {late_s_.size(), quantile(errors, 0.5), quantile(late_s_, 0.5),
                within_p90_ / static_cast<double>(late_s_.size())};
    }

private:
    std::vector<double> late_s_;
    double within_p90_ = 0;
};

class Scorer {
public:
    void add(const Run& run, const Estimate& estimate) {
        travel_.add(run.whole.seconds, estimate.travel_s, estimate.rules.p90_s(0, estimate.travel_s));
        if (run.turnout_s) {
            arrival_.add(*run.turnout_s + run.whole.seconds, estimate.turnout_s + estimate.travel_s,
                         estimate.rules.p90_s(estimate.turnout_s, estimate.travel_s));
        }
    }

    Score score() const { return {travel_.accuracy(), arrival_.accuracy()}; }

private:
    Lateness travel_;
    Lateness arrival_;
};

/// Returns the median turnout of each hour. An hour with few turnouts borrows those of its neighbours, and if
/// they are still too few, it takes the median of the whole day.
std::optional<Hourly> fit_turnouts(const Runs& runs) {
    const auto turnouts_near = [&](int hour, int most_hours) {
        std::vector<double> turnouts;
        for (const Run* run : runs) {
            const int apart = std::abs(run->hour - hour);
            if (run->turnout_s && std::min(apart, hours_a_day - apart) <= most_hours) {
                turnouts.push_back(*run->turnout_s);
            }
        }
        return turnouts;
    };
    Hourly medians{};
    for (int hour = 0; hour < hours_a_day; ++hour) {
        std::vector<double> turnouts;
        for (const int most_hours : {0, 1, 2, hours_a_day}) {
            if (turnouts.size() < least_turnouts_an_hour) {
                turnouts = turnouts_near(hour, most_hours);
            }
        }
        if (turnouts.empty()) {
            return std::nullopt;
        }
        medians[hour] = quantile(turnouts, 0.5);
    }
    return medians;
}

/// Sets the margins so that nine in ten of the runs are within their 90th percentile. Wild runs count here
/// like any other, because the promise is about all runs.
void fit_margins(const Runs& runs, const Uncalibrated& settings, Calibration& calibration) {
    std::vector<double> needed;
    for (const Run* run : runs) {
        const double travel_s = std::max(1.0, Estimate(*run, settings, calibration).travel_s);
        needed.push_back((run->whole.seconds - travel_s) / std::sqrt(travel_s / TravelRules::margin_run_s));
    }
    calibration.travel_margin_s = std::max(1.0, quantile(needed, 0.9));
    if (!calibration.turnout_s) {
        return;
    }
    // A late "en route" lengthens the turnout and shortens the travel. So this margin is fitted to their sum.
    needed.clear();
    for (const Run* run : runs) {
        if (run->turnout_s) {
            const Estimate estimate(*run, settings, calibration);
            const double late_s =
                std::max(0.0, *run->turnout_s + run->whole.seconds - estimate.turnout_s - estimate.travel_s);
            const double of_travel = estimate.rules.p90_s(0, estimate.travel_s) - estimate.travel_s;
            needed.push_back(std::sqrt(std::max(0.0, late_s * late_s - of_travel * of_travel)));
        }
    }
    calibration.turnout_margin_s = quantile(needed, 0.9);
}

Runs pointers_to(std::span<const Run> runs) {
    Runs pointers;
    std::ranges::transform(runs, std::back_inserter(pointers), [](const Run& run) { return &run; });
    return pointers;
}

/// The parts of a calibration that are fitted. The settings apply to the others.
struct Parts {
    bool speeds = true;
    bool turnout = true;
};

Calibration fit_parts(const Runs& runs, const Uncalibrated& settings, Parts parts) {
    Calibration calibration;
    if (runs.empty()) {
        return calibration;
    }
    if (parts.speeds) {
        fit_speeds(runs, settings.rules, calibration);
    }
    if (parts.turnout) {
        calibration.turnout_s = fit_turnouts(runs);
    }
    fit_margins(runs, settings, calibration);
    return calibration;
}

Score cross_validate(std::span<const Run> runs, const Uncalibrated& settings, Parts parts) {
    std::map<std::int64_t, std::size_t> fold_of;
    for (const Run& run : runs) {
        fold_of.try_emplace(run.incident, fold_of.size() % folds);
    }
    Scorer scorer;
    for (std::size_t fold = 0; fold < folds; ++fold) {
        Runs fitted;
        Runs left_out;
        for (const Run& run : runs) {
            if (fold_of[run.incident] == fold) {
                left_out.push_back(&run);
            } else {
                fitted.push_back(&run);
            }
        }
        const Calibration calibration = fit_parts(fitted, settings, parts);
        for (const Run* run : left_out) {
            scorer.add(*run, Estimate(*run, settings, calibration));
        }
    }
    return scorer.score();
}

/// Returns why no real service can have these times, or an empty text if one can. A fit follows the majority
/// of the runs, so it cannot correct a mistake that most of them share.
std::string absurdity_of(const Fit& fit, std::span<const Run> runs) {
    constexpr double longest_stop_s = 300;
    constexpr double crawling_kmh = 10;
    constexpr double longest_turnout_s = 900;
    std::vector<double> travel_s;
    std::vector<double> beyond_crawling_s;
    for (const Run& run : runs) {
        const double metres =
            std::accumulate(run.whole.road_m.begin(), run.whole.road_m.end(), run.whole.off_road_m);
        travel_s.push_back(run.whole.seconds);
        beyond_crawling_s.push_back(run.whole.seconds - metres * 3.6 / crawling_kmh);
    }
    if (quantile(beyond_crawling_s, 0.5) > longest_stop_s) {
        return fmt::format(
            "most runs took far longer than driving at {} km/h would, so on_scene is probably not the time "
            "of arrival",
            crawling_kmh);
    }
    if (fit.calibration.turnout_s && std::ranges::max(*fit.calibration.turnout_s) > longest_turnout_s) {
        return fmt::format(
            "it gives a usual turnout of over {} minutes, so dispatched or en_route is probably wrong",
            longest_turnout_s / 60);
    }
    const double error_s = fit.cross_validated.travel.median_error_s;
    if (error_s > std::max(longest_stop_s, quantile(travel_s, 0.5) / 2)) {
        return fmt::format(
            "its median error of {:.0f} s is more than half of a usual run, so the times or the places are "
            "probably wrong",
            error_s);
    }
    return "";
}

/// Returns how `after` is worse than `before`, or an empty text if it is not.
std::string worsening_of(std::string_view name, const Accuracy& before, const Accuracy& after) {
    // With few runs the share is often somewhat under nine in ten by chance.
    constexpr double least_within_p90 = 0.75;
    if (std::lround(after.median_error_s) > std::lround(before.median_error_s)) {
        return fmt::format("its median error of {} is {} s, and that of the figures in force is {} s", name,
                           std::lround(after.median_error_s), std::lround(before.median_error_s));
    }
    if (after.within_p90 < std::min(before.within_p90, least_within_p90)) {
        return fmt::format("only {:.0f}% of the runs are within its 90th percentile of {}",
                           100 * after.within_p90, name);
    }
    return "";
}

}  // namespace

Score score(std::span<const Run> runs, const Uncalibrated& settings, const Calibration& calibration) {
    Scorer scorer;
    for (const Run& run : runs) {
        scorer.add(run, Estimate(run, settings, calibration));
    }
    return scorer.score();
}

Calibration fit_speeds_alone(std::span<const Run> runs, const Uncalibrated& settings) {
    Calibration calibration;
    fit_speeds(pointers_to(runs), settings.rules, calibration);
    return calibration;
}

Fit fit_calibration(std::span<const Run> runs, const Uncalibrated& settings, bool is_by_road) {
    const Score uncalibrated = score(runs, settings, {});
    Parts parts{.turnout = uncalibrated.arrival.runs >= least_runs_to_fit};
    Score judged = cross_validate(runs, settings, parts);
    if (judged.travel.median_error_s >= uncalibrated.travel.median_error_s) {
        parts.speeds = false;
        judged = cross_validate(runs, settings, parts);
    }
    Calibration calibration = fit_parts(pointers_to(runs), settings, parts);
    calibration.is_by_road = is_by_road;
    return {calibration, judged};
}

std::string objection_to(const Fit& fit, std::span<const Run> runs, const Score& in_force) {
    for (const std::string& objection :
         {absurdity_of(fit, runs), worsening_of("travel", in_force.travel, fit.cross_validated.travel),
          worsening_of("turnout and travel", in_force.arrival, fit.cross_validated.arrival)}) {
        if (!objection.empty()) {
            return objection;
        }
    }
    return "";
}

}  // namespace didban::routing
