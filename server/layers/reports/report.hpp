#pragma once

#include "layers/layer.hpp"

namespace didban::layers {

struct ReportOptions {
    bool by_day = true;
    bool by_station = true;
    bool by_unit = true;
    bool jalali = true;
};

/// Returns the report that adds up trips, stops, distance and the time in each status. Days begin at midnight
/// in Tehran.
Layer summary_report(const ReportOptions& options);

/// Returns the report of response times. `by` is "all", or a list of station, scenario and month with commas.
/// Throws InputError for any other value.
Layer response_report(std::string_view by, bool jalali, std::optional<double> target_s);

/// Returns a report with a row for each trip if `trips` is true, and otherwise for each stop.
Layer legs_report(bool trips, const ReportOptions& options);

}  // namespace didban::layers
