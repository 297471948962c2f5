#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "core/text.hpp"
#include "registry/lookup.hpp"
#include "registry/views.hpp"

namespace didban {
namespace {

int run_search(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const auto limit = static_cast<std::size_t>(
        arguments.number("--limit", 1, largest_search_limit).value_or(usual_search_limit));
    Store store = workspace.open_store();
    Matches matches;
    store.read([&] {
        matches = search_assets(store.assets(), workspace.standards, join(arguments.all("TEXT"), " "),
                                layer_option(arguments), limit);
    });
    std::vector<Properties> rows;
    for (const Asset& asset : matches.assets) {
        if (arguments.has("--json")) {
            fmt::print("{}\n", asset_json(asset, workspace.standards));
        } else {
            rows.push_back({{"layer", asset_schema(asset.layer).name},
                            {"retired", asset.retired ? "retired" : ""},
                            {"code", asset.code},
                            {"name", lookup(asset.fields, "name")}});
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
            "Find assets by code, name, address or device, in any spelling",
            {{"TEXT", "What to find", Option::at_least_one},
             {"--layer", "Only in this layer", Option::value, "LAYER"},
             {"--limit", "The most to show (default: 50)", Option::value, "N"}},
            run_search};
}

}  // namespace didban
