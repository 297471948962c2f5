#include "services/calibration/calibrate.hpp"

#include <numeric>

#include "cli/filters.hpp"
#include "cli/workspace_options.hpp"
#include "services/calibration/calibration_json.hpp"

namespace didban::cli {
namespace {

void print_figures(const routing::Calibration& figures) {
    const auto print = [](std::string_view name, std::optional<double> figure, std::string_view unit) {
        if (figure) {
            fmt::print("  {:<28}{:4.0f} {}\n", name, *figure, unit);
        }
    };
    print("Fixed part of a run", figures.fixed_s, "s");
    for (std::size_t index = 0; index < routing::road_classes.size(); ++index) {
        print(routing::road_classes[index].name, figures.road_kmh[index], "km/h");
    }
    print(figures.is_by_road ? "Off the roads" : "In a straight line", figures.straight_kmh, "km/h");
    print("Margin of a 4-minute run", figures.travel_margin_s, "s");
    print("Margin of a turnout", figures.turnout_margin_s, "s");
    const auto print_hours = [](std::string_view name, const routing::Hourly& hours, double factor) {
        fmt::print("  {:<12}", name);
        for (const double figure : hours) {
            fmt::print("{:4.0f}", figure * factor);
        }
        fmt::print("\n");
    };
    if (figures.slowdown || figures.turnout_s) {
        routing::Hourly hours{};
        std::iota(hours.begin(), hours.end(), 0);
        print_hours("Tehran hour", hours, 1);
    }
    if (figures.slowdown) {
        print_hours("Driving, %", *figures.slowdown, 100);
    }
    if (figures.turnout_s) {
        print_hours("Turnout, s", *figures.turnout_s, 1);
    }
    for (const auto& [code, delay] : figures.station_delays) {
        if (const long seconds = std::lround(delay.seconds); seconds != 0) {
            fmt::print("  {:+4} s from station {}\n", seconds, code);
        }
    }
    fmt::print("The settings apply to everything that is not listed.\n");
}

void print_accuracy(std::string_view name, const routing::Accuracy& before, const routing::Accuracy& after) {
    if (after.runs == 0) {
        return;
    }
    fmt::print("{:<34}{:>8}{:>8}\n", name, "before", "after");
    fmt::print("  {:<32}{:6.0f} s{:6.0f} s\n", "Median error", before.median_error_s, after.median_error_s);
    fmt::print("  {:<32}{:6} s{:6} s\n", "Too hopeful by", std::lround(before.bias_s),
               std::lround(after.bias_s));
    fmt::print("  {:<32}{:7.0f}%{:7.0f}%\n", "Within the 90th percentile", 100 * before.within_p90,
               100 * after.within_p90);
}

void print_calibration(const services::CalibrationResult& result) {
    fmt::print("{} runs can be used, {} of them with a track.\n", result.runs, result.runs_with_track);
    for (const auto& [reason, count] : result.left_out) {
        fmt::print("Left out: {} {}.\n", count, reason);
    }
    if (result.late_en_route > 0) {
        fmt::print(
            "In {} runs \"en route\" was pressed too late for the distance, so that press is ignored.\n",
            result.late_en_route);
    }
    if (!result.fit) {
        fmt::print(
            "That is too few: at least {} are needed, so nothing was changed. `didban import incidents` "
            "loads past runs.\n",
            routing::least_runs_to_fit);
        return;
    }
    fmt::print("\n");
    print_accuracy("Travel", result.before.travel, result.fit->cross_validated.travel);
    print_accuracy("Turnout and travel", result.before.arrival, result.fit->cross_validated.arrival);
    fmt::print("\"After\" is cross-validated: each run is judged by a fit that did not see it.\n\n");
    if (!result.objection.empty()) {
        fmt::print(
            "The fit is refused: {}.\nNothing was changed. `didban calibrate --show` prints what stays in "
            "force.\n",
            result.objection);
        return;
    }
    if (!result.fit->calibration.fixed_s) {
        fmt::print("Fitted speeds did no better than the settings, so the settings' speeds are kept.\n");
    }
    print_figures(result.fit->calibration);
    fmt::print("\n{}\n",
               result.is_applied
                   ? "This is now in force, also in running servers. `didban calibrate --undo` takes it back."
                   : "This was a dry run: nothing was stored.");
}

void print_in_force(const std::optional<store::StoredCalibration>& calibration, const Arguments& arguments) {
    if (arguments.has("--json")) {
        fmt::print("{}\n", services::in_force_json(calibration));
    } else if (calibration) {
        fmt::print("The calibration of {}, from {} runs, is in force.\n", to_rfc3339(calibration->time),
                   calibration->runs);
        print_figures(calibration->figures);
    } else {
        fmt::print("No calibration is in force, so the settings apply.\n");
    }
}

int change_calibration(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    if (arguments.has("--undo") || arguments.has("--reset")) {
        print_in_force(services::undo_calibration(workspace, arguments.has("--reset")), arguments);
        return 0;
    }
    const Period period = query_from(arguments, workspace.standards).selection.period;
    const services::CalibrationResult result =
        services::calibrate(workspace, period, arguments.has("--dry-run"));
    if (arguments.has("--json")) {
        fmt::print("{}\n", services::calibration_json(result));
    } else {
        print_calibration(result);
    }
    return 0;
}

int run_calibrate(const Arguments& arguments) {
    const bool fits = arguments.has("--from") || arguments.has("--to") || arguments.has("--dry-run");
    if (std::ranges::count(
            std::array{fits, arguments.has("--show"), arguments.has("--undo"), arguments.has("--reset")},
            true) > 1) {
        throw UsageError("--show, --undo and --reset each go alone");
    }
    if (arguments.has("--show")) {
        print_in_force(services::latest_calibration(open_workspace(arguments)), arguments);
        return 0;
    }
    return audited(change_calibration)(arguments);
}

}  // namespace

Command calibrate_command() {
    return {"calibrate",
            "Fit travel and turnout times to the centre's own runs",
            {{"--from", "Use only the incidents since this time", Option::value, "TIME"},
             {"--to", "Use only the incidents until this time", Option::value, "TIME"},
             {"--dry-run", "Print the fit and its error, storing nothing", Option::flag},
             {"--show", "Print the calibration that is in force", Option::flag},
             {"--undo", "Go back to the calibration before, or to the settings", Option::flag},
             {"--reset", "Remove every calibration, so that the settings apply", Option::flag}},
            run_calibrate};
}

}  // namespace didban::cli
