#include <spdlog/spdlog.h>

#include <thread>

#include "app/basemap.hpp"
#include "app/demo_life.hpp"
#include "app/file_import.hpp"
#include "app/running_server.hpp"
#include "core/file.hpp"
#include "simulation/town.hpp"

namespace didban {
namespace {

void build_town(const Workspace& workspace) {
    const std::filesystem::path town = workspace.folder / "town";
    if (!std::filesystem::exists(town) && std::filesystem::exists(workspace.folder / "didban.sqlite")) {
        refuse(
            "{} holds a real store, and the demo would fill it with made-up data; choose another folder with "
            "--data",
            workspace.folder.string());
    }
    make_folder(town);
    for (const std::string_view name : town_files) {
        const std::filesystem::path file = town / name;
        replace_file(file, town_file(name));
        // What the user has retired while trying things out stays retired.
        import_asset_file(workspace,
                          {.layer = *find_asset_layer(file.stem().string()), .path = file, .skip_bad = true});
    }
    replace_file(town / "streets.osm", town_streets());
    if (!std::filesystem::exists(basemap_file(workspace))) {
        import_basemap(workspace, town / "streets.osm", false, "نمونه‌شهر: a made-up town");
    }
    if (workspace.open_store().archive().versions()["roads"] == 0) {
        import_roads(workspace, town / "streets.osm", false);
        make_up_history(workspace);
    }
}

int run_demo(const Arguments& arguments) {
    const Workspace workspace(arguments.get("--data").value_or("didban-demo"));
    if (arguments.has("--store") || !workspace.settings.store_url.empty()) {
        throw UsageError("the demo keeps its made-up data in a folder of its own, and not in PostgreSQL");
    }
    build_town(workspace);
    Arguments own_broker = arguments;
    own_broker.given.try_emplace("--mqtt-listen", std::vector{workspace.settings.mqtt_listen});
    RunningServer server(workspace, own_broker);
    std::jthread trackers;
    server.run([&] {
        trackers = std::jthread([&](const std::stop_token& stop) {
            try {
                run_town(workspace, server.dispatch(), server.broker(), !arguments.has("--no-calls"), stop);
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

}  // namespace didban
