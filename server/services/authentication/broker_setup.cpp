#include "services/authentication/broker_setup.hpp"

#include "access/secrets.hpp"
#include "store/repositories/access_repository.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

namespace fs = std::filesystem;

fs::path find_plugin() {
    if (const char* given = std::getenv("DIDBAN_BROKER_PLUGIN")) {
        return given;
    }
    const fs::path beside = fs::canonical("/proc/self/exe").parent_path();
    for (const fs::path& folder : {beside, beside.parent_path() / "lib" / "didban"}) {
        if (fs::exists(folder / "didban-broker.so")) {
            return folder / "didban-broker.so";
        }
    }
    fail(
        "didban-broker.so is neither beside the program nor in ../lib/didban; install Didban again, or use "
        "--broker URL");
}

std::string tls_listener(const Workspace& workspace, const std::string& listen) {
    const Settings& settings = workspace.settings;
    if (settings.tls_certificate.empty()) {
        refuse(
            "a TLS listener for trackers needs certificate and key under [tls]; `didban certificate HOST` "
            "makes them");
    }
    const Endpoint endpoint = parse_endpoint(listen);
    listen_on(endpoint, "Choose another address under [mqtt] in didban.toml");
    return fmt::format("listener {0} {1}\ncertfile {2}\nkeyfile {2}\n", endpoint.port, endpoint.host,
                       broker_certificate_file(workspace).string());
}

}  // namespace

fs::path broker_folder(const Workspace& workspace) {
    return workspace.folder / "broker";
}

fs::path broker_certificate_file(const Workspace& workspace) {
    return fs::absolute(broker_folder(workspace) / "certificate.pem");
}

fs::path server_password_file(const Workspace& workspace) {
    fs::path file = broker_folder(workspace) / "password";
    if (!fs::exists(file)) {
        make_folder(broker_folder(workspace));
        replace_file(file, access::random_secret(access::token_length) + "\n");
    }
    return file;
}

std::string read_password(const fs::path& file) {
    return std::string(trim(split(read_file(file, 4096), '\n').front()));
}

std::int64_t write_broker_credentials(const Workspace& workspace, store::Store& store) {
    std::vector<access::Tracker> trackers;
    std::int64_t version = 0;
    store.read([&] {
        version = store.access_repository().trackers_version();
        trackers = store.access_repository().trackers();
    });
    trackers.push_back({std::string(access::server_user),
                        access::hash_tracker_password(read_password(server_password_file(workspace)))});
    replace_file(broker_folder(workspace) / "trackers", access::to_csv(trackers));
    return version;
}

mqtt::PrivateBroker::Options private_broker_options(const Workspace& workspace, const Endpoint& listen,
                                                    const std::string& client_id) {
    const Settings& settings = workspace.settings;
    mqtt::PrivateBroker::Options options{listen, broker_folder(workspace), settings.broker_program};
    options.username = access::server_user;
    options.password = read_password(server_password_file(workspace));
    options.access_settings =
        fmt::format("allow_anonymous false\nplugin {}\nplugin_opt_edition {}\nplugin_opt_client {}\n",
                    find_plugin().string(), static_cast<int>(settings.edition), client_id);
    if (!settings.mqtt_tls_listen.empty()) {
        options.extra_settings += tls_listener(workspace, settings.mqtt_tls_listen);
    }
    if (!settings.mqtt_certificate_listen.empty()) {
        const fs::path authority = workspace.path_of(settings.tracker_authority);
        read_file(authority);
        options.extra_settings += tls_listener(workspace, settings.mqtt_certificate_listen) +
                                  fmt::format(
                                      "cafile {}\nrequire_certificate true\nuse_identity_as_username "
                                      "true\nuse_username_as_clientid true\n",
                                      authority.string());
    }
    return options;
}

mqtt::BrokerAddress outside_broker_address(const Workspace& workspace, std::string_view url) {
    const Settings& settings = workspace.settings;
    mqtt::BrokerAddress address = mqtt::parse_broker_url(url);
    address.ca_file =
        settings.broker_ca_file.empty() ? "" : workspace.path_of(settings.broker_ca_file).string();
    if (address.password.empty() && !settings.broker_password_file.empty()) {
        address.password = read_password(workspace.path_of(settings.broker_password_file));
    }
    return address;
}

mqtt::BrokerAddress client_broker_address(const Workspace& workspace, const std::optional<std::string>& url) {
    if (const std::string outside = url.value_or(workspace.settings.broker_url); !outside.empty()) {
        return outside_broker_address(workspace, outside);
    }
    const Endpoint own = reachable(parse_endpoint(workspace.settings.mqtt_listen));
    mqtt::BrokerAddress address{own.host, own.port};
    if (fs::exists(broker_folder(workspace))) {
        address.username = access::server_user;
        address.password = read_password(server_password_file(workspace));
    }
    return address;
}

}  // namespace didban::services
