#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "layers/layer.hpp"

namespace didban::layers {

inline constexpr std::array<std::string_view, 7> report_names{
    "summary", "trips", "stops", "responses", "hydrants", "overdue", "inspections"};

/// A report as the command line or a URL asks for it.
struct ReportRequest {
    std::string name = "summary";
    /// The groups, separated by commas. Each report has its own default.
    std::optional<std::string> by;
    bool jalali = true;
    std::optional<double> target_s;
    /// If this is true, the headings and the values are in Persian.
    bool persian = false;
};

/// A hydrant is overdue after `inspection_interval`. Throws InputError for an unknown report or group.
Layer make_report(const ReportRequest& request, Duration inspection_interval);

}  // namespace didban::layers
