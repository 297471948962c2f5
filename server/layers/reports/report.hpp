#pragma once

#include "layers/layer.hpp"

namespace didban::layers {

struct ReportOptions {
    bool by_day = true;
    bool by_station = true;
    bool by_unit = true;
    bool jalali = true;
    /// The levels of command to add up by. In a list of trips or stops, they add columns.
    std::vector<CodeKind> levels;
};

/// Returns the report that adds up trips, stops, distance and the time in each status. Days begin at midnight
/// in Tehran.
Layer summary_report(const ReportOptions& options);

/// Returns the report of response times. `by` is "all", or a list of station, scenario, month and the levels
/// of command, with commas. Throws InputError for any other value.
Layer response_report(std::string_view by, bool jalali, std::optional<double> target_s);

/// Returns a report with a row for each trip if `trips` is true, and otherwise for each stop.
Layer legs_report(bool trips, const ReportOptions& options);

/// Returns the report that counts hydrants by their state and by whether they are overdue.
Layer hydrant_report(const std::vector<CodeKind>& levels, Duration inspection_interval);

Layer overdue_report(Duration inspection_interval, bool jalali);
Layer inspection_report(bool jalali);

/// Returns the same report with the Persian headings and values of data/terms.csv.
Layer in_persian(Layer report);

}  // namespace didban::layers
