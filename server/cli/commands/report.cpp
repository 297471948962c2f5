#include "cli/filters.hpp"
#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "layers/reports/catalogue.hpp"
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

layers::Layer report_from(const Arguments& arguments, const services::Settings& settings) {
    layers::ReportRequest request{.name = arguments.get("KIND").value_or("summary"),
                                  .jalali = is_jalali(arguments),
                                  .target_s = arguments.number("--target", 1, 86'400),
                                  .persian = arguments.has("--persian")};
    if (arguments.has("--by")) {
        request.by = join(arguments.all("--by"), ",");
    }
    try {
        return layers::make_report(request, settings.inspection_interval);
    } catch (const InputError& error) {
        // Scripts know the exit code 1 for a wrong group of responses, and 2 for the other mistakes.
        if (request.name == "responses") {
            throw;
        }
        throw UsageError(error.what());
    }
}

int run_report(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const layers::Layer report = report_from(arguments, workspace.settings);
    const layers::LayerQuery query = layer_query_from(arguments, workspace, report);
    services::export_layer(workspace, report, query, *open_rows(arguments));
    return 0;
}

}  // namespace

Command report_command() {
    std::vector<Option> options = selection_options();
    options.insert(
        options.end(),
        {{"KIND", "summary (the default), trips, stops, responses, hydrants, overdue or inspections"},
         {"--by",
          "Add up by unit, station, day, province, municipality, region, zone, several, or all "
          "(default: day,unit); responses also by scenario or month",
          Option::many, "GROUPS"},
         {"--target", "For responses: the time to arrive within (default: the setting)", Option::value,
          "SECONDS"},
         {"--calendar", "jalali (the default) or gregorian", Option::value, "NAME"},
         {"--persian", "Persian headings and values, and a right-to-left .xlsx sheet", Option::flag},
         {"--output,-o", "Write a .csv or .xlsx file instead of a table", Option::value, "FILE"}});
    return {"report", "Trips, stops, distance, time in each status, response times, and inspections", options,
            run_report};
}

}  // namespace didban::cli
