#include <spdlog/spdlog.h>

#include <thread>

#include "api/running_server.hpp"
#include "cli/file_options.hpp"
#include "cli/server_options.hpp"
#include "services/demo/town_activity.hpp"
#include "services/demo/town_setup.hpp"

namespace didban::cli {
namespace {

int run_demo(const Arguments& arguments) {
    const services::Workspace workspace(arguments.get("--data").value_or("didban-demo"));
    if (arguments.has("--store") || !workspace.settings.store_url.empty()) {
        throw UsageError("the demo keeps its made-up data in a folder of its own, and not in PostgreSQL");
    }
    services::build_town(workspace, print_findings);
    api::ServerOptions options = server_options_from(arguments);
    options.mqtt_listen = options.mqtt_listen.value_or(workspace.settings.mqtt_listen);
    api::RunningServer server(workspace, options);
    std::jthread trackers;
    server.run([&] {
        trackers = std::jthread([&](const std::stop_token& stop) {
            try {
                services::run_town(workspace, server.dispatch(), server.broker(),
                                   !arguments.has("--no-calls"), stop);
            } catch (const std::exception& error) {
                spdlog::error("the demo's units have stopped: {}", error.what());
            }
        });
        fmt::print("The made-up town is running. Ctrl-C stops it.\n\n");
        for (const auto& [what, address] : server.addresses()) {
            fmt::print("  {:<26}{}\n", what, address);
        }
        std::fflush(stdout);
    });
    return 0;
}

}  // namespace

Command demo_command() {
    std::vector<Option> options = server_options();
    std::erase_if(options, [](const Option& option) {
        return option.names == "--broker" || option.names == "--share" || option.names.ends_with("regions");
    });
    options.push_back(
        {"--no-calls", "Make up no incidents, so that every unit is yours to send", Option::flag});
    return {"demo", "Run a made-up town, with units that publish over MQTT", options, run_demo};
}

}  // namespace didban::cli
