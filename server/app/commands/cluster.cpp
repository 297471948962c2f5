#include <unistd.h>

#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "fleet/region.hpp"
#include "store/shards.hpp"
#include "store/transfer.hpp"

namespace didban {
namespace {

std::string store_url(const Workspace& workspace) {
    if (workspace.settings.store_url.empty()) {
        throw UsageError("name the PostgreSQL store with --store postgresql://...");
    }
    return workspace.settings.store_url;
}

int run_migrate(const Arguments& arguments) {
    Workspace workspace(arguments);
    const std::string url = store_url(workspace);
    workspace.settings.store_url.clear();
    Store source = workspace.open_store();
    const Descriptor lock = workspace.lock();
    source.write([&] { source.seal_all(); });
    const bool is_watched = isatty(STDERR_FILENO) != 0;
    const auto [rows, resumed, fixes] =
        transfer(workspace.store_file(), url, workspace.settings.rules.track_gap,
                 [&](const std::string& table, std::int64_t done) {
                     if (is_watched) {
                         fmt::print(stderr, "\r{:<20}{:>12} rows", table, done);
                     }
                 });
    fmt::print(stderr, "{}", is_watched ? "\n" : "");
    fmt::print("{}\n",
               arguments.has("--json")
                   ? to_json({{"rows", rows}, {"resumed", resumed}, {"fixes", fixes}, {"verified", true}})
                   : fmt::format("Copied and verified {} rows with {} fixes. Set store in didban.toml, and "
                                 "start the server.",
                                 rows, fixes));
    return 0;
}

int run_shard_add(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::string url = store_url(workspace);
    const auto regions = parse_regions(join(arguments.all("--regions"), ","), workspace.standards);
    workspace.open_store(Store::Missing::create);
    add_shard(url, *arguments.get("NAME"), *arguments.get("URL"), regions);
    print_rows(list_shards(url), arguments);
    return 0;
}

int run_shard_list(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::string url = store_url(workspace);
    workspace.open_store();
    print_rows(list_shards(url), arguments);
    return 0;
}

}  // namespace

std::vector<Command> cluster_commands() {
    return {{"migrate",
             "Copy the SpatiaLite store into the PostgreSQL store that --store names, and verify the copy",
             {},
             audited(run_migrate)},
            {"shard",
             "List and add the PostgreSQL servers that keep regions' history",
             {},
             run_shard_list,
             {{"add",
               "Move some regions' history to another server",
               {{"NAME", "A short name for the shard", Option::required},
                {"URL", "An empty database, as the main server reaches it", Option::required},
                {"--regions", "Provinces' and EMS regions' letters, separated by commas",
                 Option::at_least_one, "LETTERS"}},
               audited(run_shard_add)}}}};
}

}  // namespace didban
