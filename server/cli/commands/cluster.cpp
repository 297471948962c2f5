#include <unistd.h>

#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/maintenance/cluster.hpp"
#include "services/shares/share_list.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

int run_migrate(const Arguments& arguments) {
    const bool is_terminal = isatty(STDERR_FILENO) != 0;
    const auto [rows, resumed, fixes] = services::migrate_to_postgres(
        open_workspace(arguments), [&](const std::string& table, std::int64_t done) {
            if (is_terminal) {
                fmt::print(stderr, "\r{:<20}{:>12} rows", table, done);
            }
        });
    if (is_terminal) {
        fmt::print(stderr, "\n");
    }
    if (arguments.has("--json")) {
        fmt::print("{}\n",
                   to_json({{"rows", rows}, {"resumed", resumed}, {"fixes", fixes}, {"verified", true}}));
    } else {
        fmt::print(
            "Copied and verified {} rows with {} fixes. Set store in didban.toml, and start the server.\n",
            rows, fixes);
    }
    return 0;
}

int run_shard_add(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    services::add_store_shard(workspace, *arguments.get("NAME"), *arguments.get("URL"),
                              join(arguments.all("--regions"), ","));
    print_rows(services::store_shards(workspace), arguments);
    return 0;
}

int run_shard_list(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);

    print_rows(services::store_shards(workspace), arguments);
    return 0;
}

int run_share_list(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    if (workspace.settings.store_url.empty()) {
        fmt::print(stderr, "Only a PostgreSQL store has shares. Name it with --store.\n");
    }
    print_rows(services::list_shares(workspace), arguments);
    return 0;
}

int run_share_forget(const Arguments& arguments) {
    services::forget_share(open_workspace(arguments), arguments.get("SHARE").value_or(""), clock_now());
    return run_share_list(arguments);
}

}  // namespace

std::vector<Command> cluster_commands() {
    return {{"migrate",
             "Copy the SpatiaLite store into the PostgreSQL store that --store names, and verify the copy",
             {},
             audited(run_migrate)},
            {"share",
             "Show which node stores the reports of which regions",
             {},
             run_share_list,
             {{"forget",
               "Take a share that has stopped for good off the list",
               {{"SHARE", "Its name in the list", Option::required}},
               audited(run_share_forget)}}},
            {"shard",
             "List and add the PostgreSQL servers that keep regions' history",
             {},
             run_shard_list,
             {{"list", "List the shards, and say whether each one works", {}, run_shard_list},
              {"add",
               "Move some regions' history to another server",
               {{"NAME", "A short name for the shard", Option::required},
                {"URL", "An empty database, as the main server reaches it", Option::required},
                {"--regions", "Provinces' and EMS regions' letters, separated by commas",
                 Option::at_least_one, "LETTERS"}},
               audited(run_shard_add)}}}};
}

}  // namespace didban::cli
