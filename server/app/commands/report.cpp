#include "layers/report.hpp"

#include "app/filters.hpp"
#include "app/table_printer.hpp"
#include "app/workspace.hpp"
#include "core/text.hpp"
#include "gis/export.hpp"

namespace didban {
namespace {

ReportOptions options_from(const Arguments& arguments) {
    const std::string calendar = arguments.get("--calendar").value_or("jalali");
    if (calendar != "jalali" && calendar != "gregorian") {
        throw UsageError("--calendar takes jalali or gregorian");
    }
    const std::string groups = arguments.has("--by") ? join(arguments.all("--by"), ",") : "day,unit";
    ReportOptions options{false, false, false, calendar == "jalali"};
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

int run_report(const Arguments& arguments) {
    const std::string kind = arguments.get("KIND").value_or("summary");
    if (kind != "summary" && kind != "trips" && kind != "stops") {
        throw UsageError("the reports are summary, trips and stops");
    }
    const ReportOptions options = options_from(arguments);
    const Workspace workspace(arguments);
    const LayerQuery query = query_from(arguments, workspace.standards);
    Store store = workspace.open_store();
    const std::unique_ptr<FeatureSink> sink = arguments.has("--output")
                                                  ? open_export(*arguments.get("--output"))
                                                  : std::make_unique<TablePrinter>(arguments.has("--json"));
    write_layer(kind == "summary" ? summary_report(options) : legs_report(kind == "trips", options),
                {store, workspace.standards, workspace.settings.rules, clock_now()}, query, *sink);
    return 0;
}

}  // namespace

Command report_command() {
    std::vector<Option> options = selection_options();
    options.insert(
        options.end(),
        {{"KIND", "summary (the default), or a row for each of the trips or stops"},
         {"--by", "Add up by unit, station, day, or several (default: day,unit)", Option::many, "GROUPS"},
         {"--calendar", "jalali (the default) or gregorian", Option::value, "NAME"},
         {"--output,-o", "Write a .csv or .xlsx file instead of a table", Option::value, "FILE"}});
    return {"report", "Trips, stops, distance and time in each status", options, run_report};
}

}  // namespace didban
