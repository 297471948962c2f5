
#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/authentication/tracker_credentials.hpp"

namespace didban::cli {
namespace {

int add_tracker(const Arguments& arguments) {
    const services::TrackerLogin login = services::add_tracker_credentials(
        open_workspace(arguments),
        {*arguments.get("DEVICE"), arguments.all("--publish"), arguments.all("--read"),
         arguments.get("--certificate"), arguments.has("--replace")});
    print_rows({{{"username", login.username}, {"password", login.password}}}, arguments);
    fmt::print(stderr, "The password is not shown again.{}\n",
               login.is_first ? " From now on, every tracker needs credentials." : "");
    return 0;
}

int revoke_tracker(const Arguments& arguments) {
    services::revoke_tracker_credentials(open_workspace(arguments), *arguments.get("DEVICE"));
    return 0;
}

int run_credentials(const Arguments& arguments) {
    print_rows(services::describe_tracker_credentials(open_workspace(arguments)), arguments);
    return 0;
}

int run_rules(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const std::filesystem::path folder = std::filesystem::absolute(*arguments.get("FOLDER"));
    const std::filesystem::path own_password = services::write_mosquitto_rules(workspace, folder);
    fmt::print(
        "Include {0}/didban.conf in mosquitto.conf, let Mosquitto's user read {0}, and send it SIGHUP.\n"
        "Didban signs in as {1}, with password_file = \"{2}\" under [mqtt].\n",
        folder.string(), access::server_user, std::filesystem::absolute(own_password).string());
    return 0;
}

int run_certificate(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    services::write_server_certificate(workspace, arguments.all("HOST"));
    if (workspace.path_of(workspace.settings.tls_certificate).lexically_normal() ==
        workspace.path_of("tls/server.crt").lexically_normal()) {
        fmt::print("A server that is running with TLS uses the new certificate within seconds.\n");
    } else {
        fmt::print(
            "Add this to {}, and restart the server:\n\n  [tls]\n  certificate = \"tls/server.crt\"\n  key = "
            "\"tls/server.key\"\n\n",
            workspace.path_of("didban.toml").string());
    }
    fmt::print("Browsers, QGIS and trackers must be given {} to trust.\n",
               workspace.path_of("tls/authority.crt").string());
    return 0;
}

}  // namespace

std::vector<Command> device_credential_commands() {
    const Option device{"DEVICE", "A unit's code, an IMEI or a tracker's name", Option::required};
    return {{"add",
             "Make a tracker's credentials",
             {device,
              {"--certificate", "Also write a client certificate into this folder", Option::value, "FOLDER"},
              {"--publish", "For a gateway: a topic filter that it may publish on as well", Option::many,
               "FILTER"},
              {"--read", "A topic filter that it may read as well", Option::many, "FILTER"},
              {"--replace", "End its present credentials", Option::flag}},
             audited(add_tracker)},
            {"revoke", "End a tracker's credentials", {device}, audited(revoke_tracker)},
            {"credentials", "List the trackers that have credentials", {}, run_credentials},
            {"rules",
             "Write the same passwords and rules for an outside Mosquitto",
             {{"FOLDER", "Where to write them", Option::required}},
             run_rules}};
}

Command certificate_command() {
    return {"certificate",
            "Make the server's TLS certificate, signed by the centre's own authority",
            {{"HOST", "Each name and IP address by which the server is reached", Option::at_least_one}},
            audited(run_certificate)};
}

}  // namespace didban::cli
