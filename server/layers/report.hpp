#pragma once

#include "layers/layer.hpp"

namespace didban::layers {

struct ReportOptions {
    bool by_day = true;
    bool by_station = true;
    bool by_unit = true;
    bool jalali = true;
};

/// Trips, stops, distance and time in each status, added up. Days are Tehran's.
Layer summary_report(const ReportOptions& options);

/// `by` lists station, scenario or month with commas, or is all. Throws InputError.
Layer response_report(std::string_view by, bool jalali, std::optional<double> target_s);

/// A row for each trip, or for each stop.
Layer legs_report(bool trips, const ReportOptions& options);

}  // namespace didban::layers
