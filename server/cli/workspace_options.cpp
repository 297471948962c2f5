#include "cli/workspace_options.hpp"

#include <pwd.h>
#include <unistd.h>

#include "services/reloading/shared_tables.hpp"

namespace didban::cli {
namespace {

std::filesystem::path default_folder() {
    const char* folder = std::getenv("DIDBAN_DATA");
    return folder != nullptr && *folder != '\0' ? folder : "didban-data";
}

std::string operator_name() {
    const char* behind_sudo = std::getenv("SUDO_USER");
    const passwd* user = getpwuid(geteuid());
    return fmt::format("{}{}", user != nullptr ? user->pw_name : std::to_string(geteuid()),
                       behind_sudo != nullptr ? fmt::format(" (sudo by {})", behind_sudo) : "");
}

}  // namespace

services::Workspace open_workspace(const Arguments& arguments) {
    services::Workspace workspace(arguments.get("--data").value_or(default_folder()));
    std::string& url = workspace.settings.store_url;
    url = arguments.get("--store").value_or(url);
    if (!url.empty() && !store::Store::is_url(url)) {
        refuse(
            "the store must be a postgresql:// address; the SpatiaLite file is always didban.sqlite in the "
            "folder of --data");
    }
    services::use_shared_tables(workspace);
    return workspace;
}

void audit_command(const services::Workspace& workspace, const std::string& action) {
    workspace.audit({clock_now(), operator_name(), "command line", action, "done"});
}

std::function<int(const Arguments&)> audited(std::function<int(const Arguments&)> run) {
    return [run = std::move(run)](const Arguments& arguments) {
        const int code = run(arguments);
        if (code == 0 && !arguments.has("--dry-run")) {
            audit_command(open_workspace(arguments), arguments.line);
        }
        return code;
    };
}

}  // namespace didban::cli
