#include <spdlog/spdlog.h>

#include "api/running_server.hpp"
#include "cli/server_options.hpp"
#include "cli/workspace_options.hpp"

namespace didban::cli {
namespace {

int run_serve(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    api::RunningServer server(workspace, server_options_from(arguments));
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

}  // namespace didban::cli
