#include <spdlog/spdlog.h>

#include "app/running_server.hpp"

namespace didban {
namespace {

int run_serve(const Arguments& arguments) {
    const Workspace workspace(arguments);
    RunningServer server(workspace, arguments);
    spdlog::info("data in {}", std::filesystem::absolute(workspace.folder).string());
    server.run([&] {
        for (const auto& [what, address] : server.addresses()) {
            spdlog::info("{}: {}", what, address);
        }
    });
    spdlog::info("stopped");
    return 0;
}

}  // namespace

Command serve_command() {
    return {"serve", "Run the server", server_options(), run_serve};
}

}  // namespace didban
