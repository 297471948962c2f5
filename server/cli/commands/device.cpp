#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/fleet/devices.hpp"
#include "store/repositories/reject_log.hpp"

namespace didban::cli {

std::vector<Command> device_binding_commands();
std::vector<Command> device_credential_commands();

namespace {

constexpr double usual_rejects = 20;

std::vector<Properties> rejects(const services::Workspace& workspace, const Arguments& arguments) {
    const double most =
        arguments.number("--limit", 1, store::RejectLog::most_rejects).value_or(usual_rejects);
    return services::latest_rejects(workspace, static_cast<std::size_t>(most));
}

int run_overview(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    for (const auto& [heading, rows] :
         {std::pair("Heard, but not registered or bound", services::unassigned_devices(workspace)),
          {"Latest rejected messages", rejects(workspace, arguments)}}) {
        if (!arguments.has("--json")) {
            fmt::print("{}:{}\n", heading, rows.empty() ? " none" : "");
        }
        print_rows(rows, arguments);
    }
    return 0;
}

int list_devices(const Arguments& arguments) {
    print_rows(services::unassigned_devices(open_workspace(arguments)), arguments);
    return 0;
}

int run_rejects(const Arguments& arguments) {
    print_rows(rejects(open_workspace(arguments), arguments), arguments);
    return 0;
}

}  // namespace

Command device_command() {
    std::vector<Command> subcommands = device_binding_commands();
    std::ranges::copy(device_credential_commands(), std::back_inserter(subcommands));
    subcommands.push_back(
        {"list", "List the devices and codes that were heard but are not registered", {}, list_devices});
    subcommands.push_back({"rejects",
                           "List the latest unreadable messages, and denied sign-ins and publishes",
                           {{"--limit", "How many (default: 20)", Option::value, "N"}},
                           run_rejects});
    return {
        "device",
        "See unassigned trackers and rejected messages, give trackers credentials, and bind them to units",
        {},
        run_overview,
        subcommands};
}

}  // namespace didban::cli
