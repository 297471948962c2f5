#include "layers/reports/report.hpp"

#include "cli/filters.hpp"
#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/exports/layer_export.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

bool is_jalali(const Arguments& arguments) {
    const std::string calendar = arguments.get("--calendar").value_or("jalali");
    if (calendar != "jalali" && calendar != "gregorian") {
        throw UsageError("--calendar takes jalali or gregorian");
    }
    return calendar == "jalali";
}

layers::ReportOptions options_from(const Arguments& arguments) {
    const std::string groups = arguments.has("--by") ? join(arguments.all("--by"), ",") : "day,unit";
    layers::ReportOptions options{false, false, false, is_jalali(arguments)};
    for (const std::string_view group : split(groups, ',')) {
        if (group != "day" && group != "station" && group != "unit") {
            throw UsageError("--by takes unit, station or day, or several such as station,day");
        }
        options.by_day |= group == "day";
        options.by_station |= group != "day";
        options.by_unit |= group == "unit";
    }
    return options;
}

layers::Layer report_from(const Arguments& arguments) {
    const std::string kind = arguments.get("KIND").value_or("summary");
    if (kind == "responses") {
        return layers::response_report(arguments.has("--by") ? join(arguments.all("--by"), ",") : "station",
                                       is_jalali(arguments), arguments.number("--target", 1, 86'400));
    }
    if ((kind != "summary" && kind != "trips" && kind != "stops") || arguments.has("--target")) {
        throw UsageError(
            "the reports are summary, trips, stops and responses, and only the last takes --target");
    }
    return kind == "summary" ? layers::summary_report(options_from(arguments))
                             : layers::legs_report(kind == "trips", options_from(arguments));
}

int run_report(const Arguments& arguments) {
    const layers::Layer report = report_from(arguments);
    const services::Workspace workspace = open_workspace(arguments);
    const layers::LayerQuery query = query_from(arguments, workspace.standards);
    services::export_layer(workspace, report, query, *open_rows(arguments));
    return 0;
}

}  // namespace

Command report_command() {
    std::vector<Option> options = selection_options();
    options.insert(options.end(),
                   {{"KIND", "summary (the default), a row for each of the trips or stops, or responses"},
                    {"--by",
                     "Add up by unit, station, day, or several (default: day,unit); responses by station, "
                     "scenario, month or all",
                     Option::many, "GROUPS"},
                    {"--target", "For responses: the time to arrive within (default: the setting)",
                     Option::value, "SECONDS"},
                    {"--calendar", "jalali (the default) or gregorian", Option::value, "NAME"},
                    {"--output,-o", "Write a .csv or .xlsx file instead of a table", Option::value, "FILE"}});
    return {"report", "Trips, stops, distance, time in each status, and response times", options, run_report};
}

}  // namespace didban::cli
