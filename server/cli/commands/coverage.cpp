#include "layers/coverage.hpp"
#include "cli/filters.hpp"
#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/exports/layer_export.hpp"
#include "services/imports/basemap.hpp"

namespace didban::cli {
namespace {

constexpr std::uint64_t streets_at_a_glance = 20;

int run_coverage(const Arguments& arguments) {
    const std::optional<std::string> kind = arguments.get("KIND");
    if (kind && kind != "areas" && kind != "streets") {
        throw UsageError("coverage gives areas or streets");
    }
    const double reach_m =
        arguments.number("--hydrant-distance", layers::least_hydrant_reach_m, layers::most_hydrant_reach_m)
            .value_or(layers::usual_hydrant_reach_m);
    const services::Workspace workspace = open_workspace(arguments);
    layers::LayerQuery query = query_from(arguments, workspace.standards);

    const auto write = [&](const layers::Layer& layer) {
        services::export_layer(workspace, layer, query, *open_rows(arguments));
    };
    write(kind == "streets" ? layers::hydrant_distance_report(reach_m) : layers::station_coverage());
    if (kind || arguments.has("--output")) {
        return 0;
    }
    if (!services::has_roads(workspace)) {
        fmt::print(stderr, "No roads are imported, so these are circles, and no streets can be listed.\n");
        return 0;
    }
    if (!arguments.has("--json")) {
        fmt::print(
            "\nThe longest stretches over {} m from a working hydrant; `didban coverage streets` lists "
            "all:\n",
            reach_m);
        query.limit = streets_at_a_glance;
    }
    write(layers::hydrant_distance_report(reach_m));
    return 0;
}

}  // namespace

Command coverage_command() {
    return {
        "coverage",
        "What stations reach in 4 and 8 minutes, and streets far from a working hydrant",
        {{"KIND", "areas or streets; without it, both are printed"},
         {"--hydrant-distance", "A street is far beyond this (default: 150)", Option::value, "METRES"},
         {"--percentile", "With 90, coverage shows what is reached nine times in ten", Option::value, "90"},
         {"--bbox", "Only within this box, in degrees", Option::value, "W,S,E,N"},
         {"--output,-o", "Write a GIS file or a spreadsheet instead of a table", Option::value, "FILE"}},
        run_coverage};
}

}  // namespace didban::cli
