

#include "services/maintenance/backup.hpp"
#include "cli/workspace_options.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

int print_check_result(const store::Findings& findings, const std::string& what, const Arguments& arguments) {
    for (const std::string& problem : findings.problems) {
        fmt::print(stderr, "didban: {}\n", printable(problem, 1000));
    }
    const bool is_sound = findings.problems.empty();
    if (arguments.has("--json")) {
        fmt::print("{}\n", to_json({{"sound", is_sound},
                                    {"units", findings.units},
                                    {"fixes", findings.fixes},
                                    {"incidents", findings.incidents}}));
    } else if (is_sound) {
        fmt::print("{}: {} units, {} fixes, {} incidents.\n", what, findings.units, findings.fixes,
                   findings.incidents);
    } else if (findings.problems.size() == findings.shards_down) {
        fmt::print("No damage was found, but the check is incomplete. Repeat it when every shard answers.\n");
    } else {
        fmt::print("It is damaged, and nothing was changed.\n");
    }
    return is_sound ? 0 : 1;
}

void print_on_stderr(const std::string& sentence) {
    fmt::print(stderr, "{}\n", sentence);
}

int run_backup(const Arguments& arguments) {
    if (arguments.has("FILE") == arguments.has("--output")) {
        throw UsageError("name one FILE or folder to back up to");
    }
    const services::Backup backup = services::back_up(
        open_workspace(arguments), arguments.get(arguments.has("FILE") ? "FILE" : "--output").value());
    if (!backup.file.has_extension() && backup.findings.problems.empty()) {
        fmt::print(
            stderr,
            "warning: {} is not a folder, so this is one file, which the next backup to it will replace\n",
            backup.file.string());
    }
    return print_check_result(backup.findings, "Backed up to " + backup.file.string(), arguments);
}

services::ShardUrls shard_urls_from(const Arguments& arguments) {
    services::ShardUrls urls;
    for (const std::string& given : arguments.all("--shard")) {
        const std::size_t equals = given.find('=');
        if (equals == std::string::npos || !store::Store::is_url(given.substr(equals + 1)) ||
            store::Store::is_url(given) ||
            !urls.emplace(given.substr(0, equals), given.substr(equals + 1)).second) {
            throw UsageError("--shard takes NAME=postgresql://..., once for each shard");
        }
    }
    return urls;
}

int run_restore(const Arguments& arguments) {
    return print_check_result(services::restore_backup(open_workspace(arguments), *arguments.get("FILE"),
                                                       print_on_stderr, shard_urls_from(arguments)),
                              "Restored", arguments);
}

int run_check(const Arguments& arguments) {
    return print_check_result(services::check_workspace(open_workspace(arguments), print_on_stderr),
                              "The store is sound", arguments);
}

}  // namespace

std::vector<Command> backup_commands() {
    return {{"backup",
             "Copy the store and the settings to one file, and check the copy",
             {{"FILE", "The file, or a folder in which to make one named by the time"},
              {"--output,-o", "The same as FILE", Option::value, "FILE"}},
             run_backup},
            {"restore",
             "Put a backup in place of the store, which is kept beside it, or into an empty PostgreSQL "
             "database; stop the server first",
             {{"FILE", "The backup", Option::required},
              {"--shard", "An empty database for a shard; without one, its history goes to the primary",
               Option::many, "NAME=URL"}},
             audited(run_restore)},
            {"check", "Read the settings and the whole store, and report any damage", {}, run_check}};
}

}  // namespace didban::cli
