#include "access/certificates.hpp"
#include "access/secrets.hpp"
#include "app/broker_setup.hpp"
#include "app/listing.hpp"
#include "core/file.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "decode/topic.hpp"
#include "store/archive.hpp"
#include "store/keyring.hpp"

namespace didban {
namespace {

namespace fs = std::filesystem;

/// 100 bits, and short enough for a tracker's settings.
constexpr std::size_t password_length = 20;

void write_credential(const fs::path& stem, const Credential& credential) {
    make_folder(stem.parent_path());
    replace_file(stem.string() + ".key", credential.key);
    replace_file(stem.string() + ".crt", credential.certificate);
}

Credential own_authority(const Workspace& workspace) {
    const fs::path stem = workspace.path_of("tls/authority");
    if (!fs::exists(stem.string() + ".crt")) {
        write_credential(stem, make_authority());
    }
    return {read_file(stem.string() + ".crt"), read_file(stem.string() + ".key")};
}

void save(const Workspace& workspace, Store& store,
          const std::function<Tracker(std::optional<Tracker>)>& change, const std::string& device) {
    store.write([&] { store.keyring().save(change(store.keyring().tracker(device))); });
    if (fs::exists(broker_folder(workspace) / "trackers")) {
        hand_trackers_to_broker(workspace, store);
    }
}

int add_tracker(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::string device = identify(*arguments.get("DEVICE"), workspace.standards).key;
    if (device == server_user || device.starts_with("didban-") ||
        device.find_first_of("/+#:~\\") != std::string::npos) {
        refuse("a tracker's name has none of / + # : ~ \\, and didban is the server's own");
    }
    const std::string password = random_secret(password_length);
    Tracker tracker{
        device,     hash_tracker_password(password), "", arguments.all("--publish"), arguments.all("--read"),
        clock_now()};
    for (const auto* filters : {&tracker.publishes, &tracker.reads}) {
        std::ranges::for_each(*filters, check_topic_filter);
    }
    Store store = workspace.open_store(Store::Missing::create);
    const bool is_first = !store.keyring().has_trackers();
    save(
        workspace, store,
        [&](const std::optional<Tracker>& before) {
            if (before && !before->is_revoked() && !arguments.has("--replace")) {
                refuse("{} has credentials already; --replace ends them and makes new ones", device);
            }
            if (const std::optional<std::string> folder = arguments.get("--certificate")) {
                // The suffix keeps a revoked certificate from working again when the tracker gets a new one.
                tracker.certificate = device + "~" + random_secret(8);
                const Credential authority = own_authority(workspace);
                write_credential(fs::absolute(*folder) / "tracker",
                                 make_tracker_certificate(authority, tracker.certificate));
                replace_file(fs::path(*folder) / "authority.crt", authority.certificate);
            }
            return tracker;
        },
        device);
    print_rows({{{"username", device}, {"password", password}}}, arguments);
    fmt::print(stderr, "The password is not shown again.{}\n",
               is_first ? " From now on, every tracker needs credentials." : "");
    return 0;
}

int revoke_tracker(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::string device = identify(*arguments.get("DEVICE"), workspace.standards).key;
    Store store = workspace.open_store();
    save(
        workspace, store,
        [&](const std::optional<Tracker>& before) {
            if (!before) {
                refuse("{} has no credentials; `didban device credentials` lists who has", device);
            }
            return Tracker{.device = device, .created = before->created};
        },
        device);
    return 0;
}

int run_credentials(const Arguments& arguments) {
    std::vector<Properties> rows;
    for (const Tracker& tracker : Workspace(arguments).open_store().keyring().trackers()) {
        rows.push_back({{"device", tracker.device},
                        {"revoked", tracker.is_revoked()},
                        {"created", tracker.created},
                        {"certificate", text_or_null(tracker.certificate)},
                        {"publish", text_or_null(join(tracker.publishes, " "))},
                        {"read", text_or_null(join(tracker.reads, " "))}});
    }
    print_rows(rows, arguments);
    return 0;
}

int run_rules(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const fs::path folder = fs::absolute(*arguments.get("FOLDER"));
    Store store = workspace.open_store();
    const fs::path own_password = server_password_file(workspace);
    std::string passwords =
        fmt::format("{}:{}\n", server_user, hash_tracker_password(read_password(own_password)));
    std::string rules = fmt::format("user {}\ntopic readwrite #\ntopic read $SYS/#\n", server_user);
    store.read([&] {
        for (const Tracker& tracker : store.keyring().trackers()) {
            if (!tracker.is_revoked()) {
                passwords += fmt::format("{}:{}\n", tracker.device, tracker.password_hash);
                rules +=
                    mosquitto_rules(tracker, identify(tracker.device, workspace.standards).code.has_value(),
                                    store.archive().spellings(tracker.device));
            }
        }
    });
    make_folder(folder);
    replace_file(folder / "didban.passwords", passwords);
    replace_file(folder / "didban.acl", rules);
    replace_file(
        folder / "didban.conf",
        fmt::format("allow_anonymous false\npassword_file {0}/didban.passwords\nacl_file {0}/didban.acl\n",
                    folder.string()));
    fmt::print(
        "Include {0}/didban.conf in mosquitto.conf, let Mosquitto's user read {0}, and send it SIGHUP.\n"
        "Didban signs in as {1}, with password_file = \"{2}\" under [mqtt].\n",
        folder.string(), server_user, fs::absolute(own_password).string());
    return 0;
}

int run_certificate(const Arguments& arguments) {
    const Workspace workspace(arguments);
    write_credential(workspace.path_of("tls/server"),
                     make_server_certificate(own_authority(workspace), arguments.all("HOST")));
    fmt::print(
        "Add this to {}, and restart the server:\n\n  [tls]\n  certificate = \"tls/server.crt\"\n  key = "
        "\"tls/server.key\"\n\n"
        "Browsers, QGIS and trackers must be given {} to trust.\n",
        workspace.path_of("didban.toml").string(), workspace.path_of("tls/authority.crt").string());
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

}  // namespace didban
