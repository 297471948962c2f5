#include "app/filters.hpp"
#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "layers/sources.hpp"

namespace didban {
namespace {

constexpr double usual_hydrant_reach_m = 150;
constexpr std::uint64_t streets_at_a_glance = 20;

int run_coverage(const Arguments& arguments) {
    const std::optional<std::string> kind = arguments.get("KIND");
    if (kind && kind != "areas" && kind != "streets") {
        throw UsageError("coverage gives areas or streets");
    }
    const double reach_m = arguments.number("--hydrant-distance", 10, 5000).value_or(usual_hydrant_reach_m);
    const Workspace workspace(arguments);
    LayerQuery query = query_from(arguments, workspace.standards);
    Store store = workspace.open_store();
    const auto write = [&](const Layer& layer) {
        write_layer(layer, workspace.context(store), query, *open_rows(arguments));
    };
    write(kind == "streets" ? dry_street_report(reach_m) : station_coverage());
    if (kind || arguments.has("--output")) {
        return 0;
    }
    if (store.archive().versions()["roads"] == 0) {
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
    write(dry_street_report(reach_m));
    return 0;
}

}  // namespace

Command coverage_command() {
    return {"coverage",
            "What stations reach in 4 and 8 minutes, and streets far from a working hydrant",
            {{"KIND", "areas or streets; without it, both are printed"},
             {"--hydrant-distance", "A street is far beyond this (default: 150)", Option::value, "METRES"},
             {"--bbox", "Only within this box, in degrees", Option::value, "W,S,E,N"},
             {"--output,-o", "Write a GIS file or a spreadsheet instead of a table", Option::value, "FILE"}},
            run_coverage};
}

}  // namespace didban
