#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "core/text.hpp"
#include "store/archive.hpp"
#include "store/mailroom.hpp"

namespace didban {

std::vector<Command> device_binding_commands();
std::vector<Command> device_credential_commands();

namespace {

constexpr double usual_rejects = 20;

std::vector<Properties> unassigned(const Workspace& workspace) {
    std::vector<Properties> rows;
    Store store = workspace.open_store();
    store.read([&] {
        for (const auto& [record, sighting] : store.archive().units()) {
            const std::optional<Fix>& marker = sighting.marker;
            if (!record.registered && (marker || sighting.heard)) {
                rows.push_back({{"code", record.code},
                                {"kind", std::string(identify(record.code, workspace.standards).kind())},
                                {"heard", value_or_null(sighting.heard)},
                                {"lat", marker ? Value(marker->position.lat.degrees()) : Value()},
                                {"lon", marker ? Value(marker->position.lon.degrees()) : Value()}});
            }
        }
    });
    return rows;
}

std::vector<Properties> rejects(const Workspace& workspace, const Arguments& arguments) {
    const double most = arguments.number("--limit", 1, Mailroom::most_rejects).value_or(usual_rejects);
    std::vector<Properties> rows;
    for (const Reject& reject : workspace.open_store().mailroom().rejects(static_cast<std::size_t>(most))) {
        rows.push_back({{"time", reject.time},
                        {"topic", reject.topic},
                        {"bytes", static_cast<std::int64_t>(reject.size)},
                        {"reason", reject.reason},
                        {"payload", printable(reject.payload, 4 * Mailroom::most_reject_bytes)}});
    }
    return rows;
}

int run_overview(const Arguments& arguments) {
    const Workspace workspace(arguments);
    for (const auto& [heading, rows] :
         {std::pair("Heard, but not registered or bound", unassigned(workspace)),
          {"Latest rejected messages", rejects(workspace, arguments)}}) {
        if (!arguments.has("--json")) {
            fmt::print("{}:{}\n", heading, rows.empty() ? " none" : "");
        }
        print_rows(rows, arguments);
    }
    return 0;
}

int list_devices(const Arguments& arguments) {
    print_rows(unassigned(Workspace(arguments)), arguments);
    return 0;
}

int run_rejects(const Arguments& arguments) {
    print_rows(rejects(Workspace(arguments), arguments), arguments);
    return 0;
}

}  // namespace

Command device_command() {
    std::vector<Command> subcommands = device_binding_commands();
    std::ranges::copy(device_credential_commands(), std::back_inserter(subcommands));
    subcommands.push_back(
        {"list", "List the devices and codes that were heard but are not registered", {}, list_devices});
    subcommands.push_back({"rejects",
                           "List the latest unreadable messages",
                           {{"--limit", "How many (default: 20)", Option::value, "N"}},
                           run_rejects});
    return {
        "device",
        "See unassigned trackers and rejected messages, give trackers credentials, and bind them to units",
        {},
        run_overview,
        subcommands};
}

}  // namespace didban
