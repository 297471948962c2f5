#include "routing/calibration/speed_fit.hpp"

namespace didban::routing {
namespace {

/// The unknowns are a multiplier of the time on each class of road, one for the time off the roads, and the
/// fixed part.
constexpr std::size_t off_road_term = road_classes.size();
constexpr std::size_t fixed_term = off_road_term + 1;
constexpr std::size_t term_count = fixed_term + 1;

/// A class is fitted if this many runs drove at least this far on it.
constexpr int least_runs_a_class = 15;
constexpr double least_class_m = 100;
constexpr int least_drives_an_hour = 5;
constexpr int least_runs_a_station = 10;
/// A quicker run means that two buttons were pressed together, and says nothing about the drive.
constexpr double shortest_run_s = 10;

/// These say how far a figure is expected to be from its setting, as a standard deviation.
constexpr double fixed_doubt_s = 60;
constexpr double station_doubt_s = 10;
constexpr double multiplier_doubt = 0.5;
constexpr double slowdown_doubt = 0.2;
/// This says the same of the difference between one hour and the next.
constexpr double slowdown_step_doubt = 0.08;

constexpr double slowest_kmh = 3;
constexpr double fastest_kmh = 130;
constexpr double longest_fixed_s = 300;

/// Huber's weights have one best answer, so they come first. Cauchy's weights then all but ignore the wild
/// runs.
constexpr int huber_rounds = 12;
constexpr int cauchy_rounds = 8;

/// A least-squares problem whose unknowns have bounds, kept as its normal equations.
class LeastSquares {
public:
    using Row = std::vector<std::pair<std::size_t, double>>;

    explicit LeastSquares(std::size_t unknowns)
        : matrix_(unknowns, std::vector<double>(unknowns)), right_(unknowns) {}

    /// Asks that the sum of the row's unknowns, each times its coefficient, be `target`.
    void add(const Row& row, double target, double weight) {
        for (const auto& [one, coefficient] : row) {
            right_[one] += weight * coefficient * target;
            for (const auto& [other, other_coefficient] : row) {
                matrix_[one][other] += weight * coefficient * other_coefficient;
            }
        }
    }

    /// Improves `values` by the Gauss-Seidel method. `bounded(index, value)` returns the nearest allowed
    /// value.
    template <typename Bounded>
    void solve(std::vector<double>& values, Bounded bounded) const {
        constexpr int most_sweeps = 2000;
        double change = 1;
        for (int sweep = 0; sweep < most_sweeps && change > 1e-5; ++sweep) {
            change = 0;
            for (std::size_t one = 0; one < values.size(); ++one) {
                double rest = right_[one];
                for (std::size_t other = 0; other < values.size(); ++other) {
                    rest -= matrix_[one][other] * values[other];
                }
                const double better = bounded(one, values[one] + rest / matrix_[one][one]);
                change = std::max(change, std::abs(better - values[one]));
                values[one] = better;
            }
        }
    }

private:
    std::vector<std::vector<double>> matrix_;
    std::vector<double> right_;
};

class SpeedFit {
public:
    SpeedFit(std::span<const Run* const> runs, const TravelRules& settings) : settings_(settings) {
        terms_[fixed_term] = settings.fixed_s;
        std::array<int, fixed_term> runs_on{};
        for (const Run* run : runs) {
            for (std::size_t term = 0; term < fixed_term; ++term) {
                double metres = metres_on(run->whole, term);
                for (const Drive& leg : run->legs) {
                    metres = std::max(metres, metres_on(leg, term));
                }
                runs_on[term] += metres >= least_class_m ? 1 : 0;
            }
        }
        std::ranges::transform(runs_on, is_fitted_.begin(),
                               [](int count) { return count >= least_runs_a_class; });
        for (const Run* run : runs) {
            if (run->whole.seconds >= shortest_run_s) {
                add_sample(run->whole, run->hour, true);
                if (!run->station.empty()) {
                    Station& station =
                        stations_.try_emplace(run->station, Station{{run->start}}).first->second;
                    ++station.runs;
                    samples_.back().station = &station;
                }
            }
            for (const Drive& leg : run->legs) {
                add_sample(leg, run->hour, false);
            }
        }
    }

    void fit(Calibration& calibration) {
        if (samples_.empty()) {
            return;
        }
        for (int round = 0; round < huber_rounds + cauchy_rounds; ++round) {
            weigh(true, round >= huber_rounds);
            weigh(false, round >= huber_rounds);
            fit_terms();
            fit_stations();
            fit_slowdowns();
        }
        fit_terms();
        calibration.fixed_s = terms_[fixed_term];
        for (std::size_t term = 0; term < road_classes.size(); ++term) {
            calibration.road_kmh[term] = fitted_kmh(term);
        }
        for (const auto& [code, station] : stations_) {
            if (station.runs >= least_runs_a_station) {
                calibration.station_delays[code] = station.delay;
            }
        }
        calibration.straight_kmh = fitted_kmh(off_road_term);
        std::ranges::copy(slowdowns_, calibration.slowdown.emplace().begin());
    }

private:
    struct Station {
        StationDelay delay;
        int runs = 0;
        /// The sums of the weights of its runs, and of their weighted errors.
        double weight = 0;
        double late_s = 0;
    };

    struct Sample {
        double seconds = 0;
        int hour = 0;
        bool is_whole_run = false;
        /// The seconds on each fitted class, and on all the others together, at the speeds of the settings.
        LeastSquares::Row fitted_s;
        double unfitted_s = 0;
        double weight = 0;
        Station* station = nullptr;
    };

    static double delay_of(const Sample& sample) {
        return sample.station != nullptr ? sample.station->delay.seconds : 0;
    }

    static double metres_on(const Drive& drive, std::size_t term) {
        return term == off_road_term ? drive.off_road_m : drive.road_m[term];
    }

    double setting_kmh(std::size_t term) const {
        return term == off_road_term ? settings_.straight_kmh : settings_.road_kmh[term];
    }

    std::optional<double> fitted_kmh(std::size_t term) const {
        return is_fitted_[term] ? std::optional(setting_kmh(term) / terms_[term]) : std::nullopt;
    }

    void add_sample(const Drive& drive, int hour, bool is_whole_run) {
        Sample& sample = samples_.emplace_back(Sample{drive.seconds - drive.turning_s, hour, is_whole_run});
        for (std::size_t term = 0; term < fixed_term; ++term) {
            const double seconds = metres_on(drive, term) * 3.6 / setting_kmh(term);
            if (is_fitted_[term] && seconds > 0) {
                sample.fitted_s.emplace_back(term, seconds);
            } else {
                sample.unfitted_s += seconds;
            }
        }
        ++drives_in_hour_[hour];
    }

    double fixed_part(const Sample& sample) const {
        return sample.is_whole_run ? terms_[fixed_term] + delay_of(sample) : 0;
    }

    /// Returns the driving time at an ordinary hour.
    double usual_driving_s(const Sample& sample) const {
        double total = sample.unfitted_s;
        for (const auto& [term, seconds] : sample.fitted_s) {
            total += terms_[term] * seconds;
        }
        return total;
    }

    /// Sets the weights of the whole runs, or of the legs. Each kind has its own scatter.
    void weigh(bool whole_runs, bool is_cauchy) {
        std::vector<Sample*> chosen;
        std::vector<double> errors;
        for (Sample& sample : samples_) {
            if (sample.is_whole_run == whole_runs) {
                const double estimate =
                    fixed_part(sample) + slowdowns_[sample.hour] * usual_driving_s(sample);
                // The variance of a time grows in proportion to the time.
                sample.weight = 1 / std::max(30.0, estimate);
                chosen.push_back(&sample);
                errors.push_back(std::abs(sample.seconds - estimate) * std::sqrt(sample.weight));
            }
        }
        if (chosen.empty()) {
            return;
        }
        // The median error times 1.48 estimates the standard deviation, whatever the wild runs do.
        const double scatter = std::max(0.1, 1.48 * quantile(errors, 0.5));
        for (std::size_t index = 0; index < chosen.size(); ++index) {
            const double error = errors[index] / scatter;
            const double trust = is_cauchy ? 1 / (1 + error * error) : 1 / std::max(1.0, error);
            chosen[index]->weight *= trust / (scatter * scatter);
        }
    }

    void fit_terms() {
        LeastSquares problem(term_count);
        problem.add({{fixed_term, 1}}, settings_.fixed_s, std::pow(fixed_doubt_s, -2));
        for (std::size_t term = 0; term < fixed_term; ++term) {
            problem.add({{term, 1}}, 1, std::pow(multiplier_doubt, -2));
        }
        LeastSquares::Row row;
        for (const Sample& sample : samples_) {
            const double slowdown = slowdowns_[sample.hour];
            row = {{fixed_term, sample.is_whole_run ? 1 : 0}};
            for (const auto& [term, seconds] : sample.fitted_s) {
                row.emplace_back(term, slowdown * seconds);
            }
            problem.add(row, sample.seconds - delay_of(sample) - slowdown * sample.unfitted_s, sample.weight);
        }
        problem.solve(terms_, [&](std::size_t term, double value) {
            if (term == fixed_term) {
                return std::clamp(value, 0.0, longest_fixed_s);
            }
            return std::clamp(value, setting_kmh(term) / fastest_kmh, setting_kmh(term) / slowest_kmh);
        });
    }

    void fit_stations() {
        for (const Sample& sample : samples_) {
            if (sample.station != nullptr) {
                const double estimate =
                    terms_[fixed_term] + slowdowns_[sample.hour] * usual_driving_s(sample);
                sample.station->weight += sample.weight;
                sample.station->late_s += sample.weight * (sample.seconds - estimate);
            }
        }
        double total_s = 0;
        for (auto& [code, station] : stations_) {
            const double delay_s = station.late_s / (station.weight + std::pow(station_doubt_s, -2));
            station = {{station.delay.place, station.runs >= least_runs_a_station ? delay_s : 0},
                       station.runs};
            total_s += station.delay.seconds;
        }
        // What all stations have in common belongs to the fixed part.
        const auto fitted = std::ranges::count_if(
            stations_, [](const auto& entry) { return entry.second.runs >= least_runs_a_station; });
        for (auto& [code, station] : stations_) {
            if (station.runs >= least_runs_a_station) {
                station.delay.seconds -= total_s / static_cast<double>(fitted);
            }
        }
    }

    void fit_slowdowns() {
        LeastSquares problem(hours_a_day);
        for (std::size_t hour = 0; hour < hours_a_day; ++hour) {
            problem.add({{hour, 1}}, 1, std::pow(slowdown_doubt, -2));
            problem.add({{hour, 1}, {(hour + 1) % hours_a_day, -1}}, 0, std::pow(slowdown_step_doubt, -2));
        }
        LeastSquares::Row row(1);
        for (const Sample& sample : samples_) {
            if (drives_in_hour_[sample.hour] >= least_drives_an_hour) {
                row[0] = {sample.hour, usual_driving_s(sample)};
                problem.add(row, sample.seconds - fixed_part(sample), sample.weight);
            }
        }
        problem.solve(slowdowns_, [](std::size_t, double value) { return std::clamp(value, 0.3, 4.0); });
        // The slowdowns must average 1, or they and the speeds could drift in opposite directions without
        // end.
        double mean = 0;
        for (int hour = 0; hour < hours_a_day; ++hour) {
            mean += slowdowns_[hour] * drives_in_hour_[hour] / static_cast<double>(samples_.size());
        }
        for (double& slowdown : slowdowns_) {
            slowdown /= mean;
        }
        for (std::size_t term = 0; term < fixed_term; ++term) {
            terms_[term] *= mean;
        }
    }

    const TravelRules& settings_;
    std::array<bool, fixed_term> is_fitted_{};
    std::array<int, hours_a_day> drives_in_hour_{};
    std::map<std::string, Station> stations_;
    std::vector<Sample> samples_;
    std::vector<double> terms_ = std::vector<double>(term_count, 1);
    std::vector<double> slowdowns_ = std::vector<double>(hours_a_day, 1);
};

}  // namespace

void fit_speeds(std::span<const Run* const> runs, const TravelRules& settings, Calibration& calibration) {
    SpeedFit(runs, settings).fit(calibration);
}

}  // namespace didban::routing
