#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "decode/position_text.hpp"
#include "services/places/place_service.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

Properties place_row(const places::Result& result) {
    const Properties all = services::place_properties(result);
    Properties row;
    // Persian text comes last, so that a terminal does not reorder the numbers around it.
    for (const char* name : {"lat", "lon", "radius_m", "kind", "name", "area"}) {
        row.emplace_back(name, lookup(all, name));
    }
    row.emplace_back("unmatched", join(result.unmatched, "، "));
    return row;
}

int run_find(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    places::Query query{.text = join(arguments.all("TEXT"), " ")};
    query.limit = static_cast<std::size_t>(
        arguments.number("--limit", 1, places::largest_result_limit).value_or(places::usual_result_limit));
    if (const std::optional<std::string> near = arguments.get("--near")) {
        query.view = decode::parse_lat_lon(*near);
    }
    const services::FoundPlaces found = services::PlaceService(workspace).find(query);
    std::vector<Properties> rows;
    for (const places::Result& result : found.results) {
        if (arguments.has("--json")) {
            fmt::print("{}\n", services::place_json(result));
        } else {
            rows.push_back(place_row(result));
        }
    }
    print_rows(rows, arguments);
    if (found.results.empty()) {
        fmt::print(stderr, "Nothing matches.\n");
    }
    if (!found.notice.empty()) {
        fmt::print(stderr, "{}\n", found.notice);
    }
    return 0;
}

}  // namespace

Command find_command() {
    return {"find",
            "Find an address, a landmark, coordinates or a shared link",
            {{"TEXT", "What the caller said", Option::at_least_one},
             {"--near", "Prefer places around this point", Option::value, "LAT,LON"},
             {"--limit", "The most to show (default: 10)", Option::value, "N"}},
            run_find};
}

}  // namespace didban::cli
