#include "layers/reports/catalogue.hpp"

#include <algorithm>

#include "layers/reports/columns.hpp"
#include "layers/reports/report.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

/// Returns the levels that the groups name, from the highest to the lowest.
std::vector<CodeKind> levels_among(const std::vector<std::string_view>& groups) {
    std::vector<CodeKind> levels;
    std::ranges::copy_if(command_levels, std::back_inserter(levels),
                         [&](CodeKind level) { return std::ranges::count(groups, name_of(level)) > 0; });
    return levels;
}

ReportOptions unit_options(const ReportRequest& request) {
    const std::string by = request.by.value_or("day,unit");
    const std::vector<std::string_view> groups = split(by, ',');
    ReportOptions options{false, false, false, request.jalali, levels_among(groups)};
    for (const std::string_view group : groups) {
        if (group == "day") {
            options.by_day = true;
        } else if (group == "station" || group == "unit") {
            options.by_station = true;
            options.by_unit |= group == "unit";
        } else if (group != "all" && !command_level_named(group)) {
            refuse(
                "units are added up by unit, station, day, province, municipality, region or zone, several "
                "such "
                "as station,day, or all");
        }
    }
    return options;
}

std::vector<CodeKind> hydrant_levels(const ReportRequest& request) {
    const std::string by = request.by.value_or("municipality");
    const std::vector<std::string_view> groups = split(by, ',');
    for (const std::string_view group : groups) {
        if (group != "province" && group != "municipality" && group != "all") {
            refuse("hydrants are counted by province, municipality or all");
        }
    }
    return levels_among(groups);
}

Layer report_in_english(const ReportRequest& request, Duration inspection_interval) {
    const std::string& name = request.name;
    if (name == "responses") {
        return response_report(request.by.value_or("station"), request.jalali, request.target_s);
    }
    if (request.target_s) {
        refuse("only the report of responses takes a target");
    }
    if (name == "summary") {
        return summary_report(unit_options(request));
    }
    if (name == "trips" || name == "stops") {
        return legs_report(name == "trips", unit_options(request));
    }
    if (name == "hydrants") {
        return hydrant_report(hydrant_levels(request), inspection_interval);
    }
    if (name != "overdue" && name != "inspections") {
        refuse("there is no report '{}'; the reports are {}", printable(name),
               join({report_names.begin(), report_names.end()}, ", "));
    }
    if (request.by) {
        refuse("this report is a list, and has no groups");
    }
    return name == "overdue" ? overdue_report(inspection_interval, request.jalali)
                             : inspection_report(request.jalali);
}

}  // namespace

Layer make_report(const ReportRequest& request, Duration inspection_interval) {
    const Layer report = report_in_english(request, inspection_interval);
    return request.persian ? in_persian(report) : report;
}

}  // namespace didban::layers
