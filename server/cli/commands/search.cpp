#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "registry/lookup.hpp"
#include "registry/views.hpp"
#include "services/personnel/personnel_register.hpp"
#include "services/registry/registry_service.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

int run_search(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const auto limit = static_cast<std::size_t>(arguments.number("--limit", 1, registry::largest_search_limit)
                                                    .value_or(registry::usual_search_limit));
    const std::string text = join(arguments.all("TEXT"), " ");
    const std::string layer = arguments.get("--layer").value_or("");
    registry::Matches matches;
    if (layer != "personnel") {
        matches =
            services::RegistryService(workspace, "command line").search(text, layer_option(arguments), limit);
    }
    services::PersonMatches personnel;
    if (layer.empty() || layer == "personnel") {
        personnel = services::PersonnelRegister(workspace, "command line")
                        .search(text, limit - matches.assets.size());
        matches.count += personnel.count;
    }
    std::vector<Properties> rows;
    for (const registry::Asset& asset : matches.assets) {
        if (arguments.has("--json")) {
            fmt::print("{}\n", registry::asset_json(asset, workspace.standards));
        } else {
            rows.push_back({{"layer", registry::asset_schema(asset.layer).name},
                            {"retired", asset.retired ? "retired" : ""},
                            {"code", asset.code},
                            {"name", lookup(asset.fields, "name")}});
        }
    }
    for (const registry::Person& person : personnel.people) {
        if (arguments.has("--json")) {
            fmt::print("{}\n", to_json(person.properties()));
        } else {
            rows.push_back({{"layer", "personnel"},
                            {"retired", person.retired ? "retired" : ""},
                            {"code", person.code},
                            {"name", text_or_null(person.name)}});
        }
    }
    print_rows(rows, arguments);
    if (matches.count == 0) {
        fmt::print(stderr, "Nothing matches.\n");
    } else if (matches.count > limit) {
        fmt::print(stderr, "These are {} of {} matches; --limit shows more.\n", limit, matches.count);
    }
    return 0;
}

}  // namespace

Command search_command() {
    return {"search",
            "Find assets and personnel by code, name, address or device, in any spelling",
            {{"TEXT", "What to find", Option::at_least_one},
             {"--layer", "Only in this layer", Option::value, "LAYER"},
             {"--limit", "The most to show (default: 50)", Option::value, "N"}},
            run_search};
}

}  // namespace didban::cli
