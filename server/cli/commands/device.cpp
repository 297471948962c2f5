#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/fleet/devices.hpp"
#include "services/fleet/forgetting.hpp"
#include "store/messages/reject_log.hpp"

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

int run_held(const Arguments& arguments) {
    print_rows(services::held_messages(open_workspace(arguments)), arguments);
    return 0;
}

int run_discard(const Arguments& arguments) {
    print_rows(services::discard_held_messages(open_workspace(arguments)), arguments);
    return 0;
}

int run_forget(const Arguments& arguments) {
    const std::optional<std::string> device = arguments.get("DEVICE");
    const std::optional<double> days = arguments.number("--silent-days", 0, services::most_silent_days);
    if (device.has_value() == days.has_value()) {
        throw UsageError(
            "name one DEVICE, or give --silent-days N; with 0, every identifier that is not a valid code is "
            "forgotten");
    }
    const services::Workspace workspace = open_workspace(arguments);
    std::size_t forgotten = 1;
    if (device) {
        services::forget_identifier(workspace, *device, clock_now());
    } else {
        forgotten =
            services::forget_silent_identifiers(workspace, *days, arguments.has("--codes"), clock_now());
    }
    print_rows({{{"forgotten", static_cast<std::int64_t>(forgotten)}}}, arguments);
    return 0;
}

}  // namespace

Command device_command() {
    std::vector<Command> subcommands = device_binding_commands();
    std::ranges::copy(device_credential_commands(), std::back_inserter(subcommands));
    subcommands.push_back(
        {"list", "List the devices and codes that were heard but are not registered", {}, list_devices});
    subcommands.push_back(
        {"forget",
         "Take unregistered identifiers off the maps, and free their places under the limit",
         {{"DEVICE", "One identifier"},
          {"--silent-days", "All that have been silent for this many days", Option::value, "N"},
          {"--codes", "With --silent-days, forget valid codes too", Option::flag}},
         audited(run_forget)});
    subcommands.push_back(
        {"held", "List the messages that wait until the settings let them be stored", {}, run_held});
    subcommands.push_back({"discard", "Delete all those held messages", {}, audited(run_discard)});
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
