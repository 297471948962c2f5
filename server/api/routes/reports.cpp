#include <algorithm>

#include "api/served_layer.hpp"
#include "codes/persian.hpp"
#include "layers/reports/catalogue.hpp"
#include "services/exports/layer_export.hpp"
#include "services/exports/report_download.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

layers::ReportRequest read_report_request(const std::string& name, const http::Request& request) {
    const std::optional<std::string> typed = request.parameter("target_s");
    const std::optional<double> target_s = typed ? parse_decimal(*typed) : std::nullopt;
    const std::string calendar = request.parameter("calendar").value_or("jalali");
    if ((typed && !(target_s > 0)) || (calendar != "jalali" && calendar != "gregorian")) {
        refuse("target_s is a number of seconds, and calendar is jalali or gregorian");
    }
    const std::string persian = request.parameter("persian").value_or("false");
    if (persian != "true" && persian != "false") {
        refuse("persian must be true or false");
    }
    return {name, request.parameter("by"), calendar == "jalali", target_s, persian == "true"};
}

http::Response serve_report(const std::string& name, const http::Request& request, const Services& services) {
    const layers::ReportRequest wanted = read_report_request(name, request);
    const layers::Layer report = layers::make_report(wanted, services.workspace.settings.inspection_interval);
    layers::Parameters filters = request.query;
    std::erase_if(filters, [](const auto& parameter) {
        const std::string& key = parameter.first;
        return key == "by" || key == "calendar" || key == "target_s" || key == "persian" || key == "format";
    });
    const std::string format = request.parameter("format").value_or("geojson");
    if (format == "geojson") {
        return stream_layer(report, filters, services);
    }
    if (format != "csv" && format != "xlsx") {
        refuse("the format of a report is geojson, csv or xlsx");
    }
    layers::LayerQuery query = layers::parse_feature_query(filters, services.workspace.standards);
    // A file has no place for a warning, and an empty sheet would be believed.
    const std::vector<std::string> warnings =
        services::resolve_partial_codes(services.workspace, report, query);
    if (!warnings.empty()) {
        throw NotFound(warnings.front());
    }
    const std::string file_name = fmt::format("{}.{}", name, format);
    return {
        .content_type = format == "csv" ? "text/csv; charset=utf-8"
                                        : "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        .headers = {{"Content-Disposition", fmt::format("attachment; filename=\"{}\"", file_name)}},
        .body = services::report_file(services.workspace, file_name, wanted.persian, [&](FeatureSink& sink) {
            serve_layer(report, query, services, sink);
        })};
}

}  // namespace

std::vector<Route> report_routes() {
    std::vector<Route> routes;
    routes.reserve(layers::report_names.size());
    for (const std::string_view name : layers::report_names) {
        routes.push_back({"GET", fmt::format("/api/v1/reports/{}", name),
                          std::bind_front(serve_report, std::string(name))});
    }
    return routes;
}

}  // namespace didban::api
