#include <spdlog/spdlog.h>

#include <thread>

#include "app/basemap.hpp"
#include "app/file_import.hpp"
#include "app/running_server.hpp"
#include "core/file.hpp"
#include "simulation/town.hpp"
#include "simulation/trackers.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

void build_town(const Workspace& workspace) {
    const std::filesystem::path town = workspace.folder / "town";
    if (!std::filesystem::exists(town) && std::filesystem::exists(workspace.folder / "didban.sqlite")) {
        refuse(
            "{} holds a real store, and the demo would fill it with made-up data; choose another folder with "
            "--data",
            workspace.folder.string());
    }
    std::filesystem::create_directories(town);
    for (const std::string_view name : town_files) {
        const std::filesystem::path file = town / name;
        replace_file(file, town_file(name));
        // What the user has retired while trying things out stays retired.
        import_asset_file(workspace,
                          {.layer = *find_asset_layer(file.stem().string()), .path = file, .skip_bad = true});
    }
    if (!std::filesystem::exists(basemap_file(workspace))) {
        replace_file(town / "streets.osm", town_streets());
        import_basemap(workspace, town / "streets.osm", false, "نمونه‌شهر: a made-up town");
    }
}

void drive_town(const BrokerAddress& broker, const std::stop_token& stop) {
    try {
        Publisher publisher(broker);
        constexpr Duration history = 10min;
        const Time start = std::chrono::floor<std::chrono::minutes>(clock_now()) - history;
        Trackers(publisher, [&] { return stop.stop_requested(); })
            .drive(
                town_vehicles(),
                {.start = start, .interval = 2s, .head_start = clock_now() - start, .with_statuses = true});
    } catch (const std::exception& error) {
        spdlog::error("the demo's units have stopped: {}", error.what());
    }
}

int run_demo(const Arguments& arguments) {
    const Workspace workspace(arguments.get("--data").value_or("didban-demo"));
    build_town(workspace);
    Arguments own_broker = arguments;
    own_broker.given.try_emplace("--mqtt-listen", std::vector{workspace.settings.mqtt_listen});
    RunningServer server(workspace, own_broker);
    std::jthread trackers;
    server.run([&] {
        trackers = std::jthread(
            [broker = server.broker()](const std::stop_token& stop) { drive_town(broker, stop); });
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
    std::erase_if(options, [](const Option& option) { return option.names == "--broker"; });
    return {"demo", "Run a made-up town, with units that publish over MQTT", options, run_demo};
}

}  // namespace didban
