#include "services/authentication/tracker_credentials.hpp"

#include "access/certificates.hpp"
#include "access/secrets.hpp"
#include "decode/topic.hpp"
#include "services/authentication/broker_setup.hpp"
#include "store/repositories/access_repository.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

namespace fs = std::filesystem;

void write_credential(const fs::path& stem, const access::Credential& credential) {
    make_folder(stem.parent_path());
    replace_file(stem.string() + ".key", credential.key);
    replace_file(stem.string() + ".crt", credential.certificate);
}

access::Credential own_authority(const Workspace& workspace) {
    const fs::path stem = workspace.path_of("tls/authority");
    if (!fs::exists(stem.string() + ".crt")) {
        write_credential(stem, access::make_authority());
    }
    return {read_file(stem.string() + ".crt"), read_file(stem.string() + ".key")};
}

/// Stores the change, and passes it to the private broker if the folder has one.
void change_tracker(const Workspace& workspace, store::Store& store,
                    const std::function<access::Tracker(std::optional<access::Tracker>)>& change,
                    const std::string& device) {
    store.write([&] { store.access_repository().save(change(store.access_repository().tracker(device))); });
    if (fs::exists(broker_folder(workspace) / "trackers")) {
        write_broker_credentials(workspace, store);
    }
}

}  // namespace

TrackerLogin add_tracker_credentials(const Workspace& workspace, const TrackerRequest& request) {
    const std::string device = registry::identify(request.device, workspace.standards).key;
    if (device == access::server_user || device.starts_with("didban-") ||
        device.find_first_of("/+#:~\\") != std::string::npos) {
        refuse("a tracker's name has none of / + # : ~ \\, and didban is the server's own");
    }
    std::ranges::for_each(request.publishes, decode::check_topic_filter);
    std::ranges::for_each(request.reads, decode::check_topic_filter);

    store::Store store = workspace.open_store(store::Store::Missing::create);
    TrackerLogin login{device, access::random_secret(access::tracker_password_length),
                       !store.access_repository().has_trackers()};
    access::Tracker tracker{
        device,     access::hash_tracker_password(login.password), "", request.publishes, request.reads,
        clock_now()};
    const auto replace = [&](const std::optional<access::Tracker>& before) {
        if (before && !before->is_revoked() && !request.replace) {
            refuse("{} has credentials already; --replace ends them and makes new ones", device);
        }
        if (const auto& folder = request.certificate_folder) {
            // The suffix keeps a revoked certificate from working again when the tracker gets a new one.
            tracker.certificate = device + "~" + access::random_secret(8);
            const access::Credential authority = own_authority(workspace);
            write_credential(fs::absolute(*folder) / "tracker",
                             access::make_tracker_certificate(authority, tracker.certificate));
            replace_file(*folder / "authority.crt", authority.certificate);
        }
        return tracker;
    };
    change_tracker(workspace, store, replace, device);
    return login;
}

void revoke_tracker_credentials(const Workspace& workspace, std::string_view typed) {
    const std::string device = registry::identify(typed, workspace.standards).key;
    const auto revoke = [&](const std::optional<access::Tracker>& before) {
        if (!before) {
            refuse("{} has no credentials; `didban device credentials` lists who has", device);
        }
        return access::Tracker{.device = device, .created = before->created};
    };
    store::Store store = workspace.open_store();
    change_tracker(workspace, store, revoke, device);
}

std::vector<Properties> describe_tracker_credentials(const Workspace& workspace) {
    std::vector<Properties> rows;
    for (const access::Tracker& tracker : workspace.open_store().access_repository().trackers()) {
        rows.push_back({{"device", tracker.device},
                        {"revoked", tracker.is_revoked()},
                        {"created", tracker.created},
                        {"certificate", text_or_null(tracker.certificate)},
                        {"publish", text_or_null(join(tracker.publishes, " "))},
                        {"read", text_or_null(join(tracker.reads, " "))}});
    }
    return rows;
}

fs::path write_mosquitto_rules(const Workspace& workspace, const fs::path& folder) {
    store::Store store = workspace.open_store();
    fs::path own_password = server_password_file(workspace);
    std::string passwords = fmt::format("{}:{}\n", access::server_user,
                                        access::hash_tracker_password(read_password(own_password)));
    std::string rules = fmt::format("user {}\ntopic readwrite #\ntopic read $SYS/#\n", access::server_user);
    store.read([&] {
        for (const access::Tracker& tracker : store.access_repository().trackers()) {
            if (!tracker.is_revoked()) {
                passwords += fmt::format("{}:{}\n", tracker.device, tracker.password_hash);
                rules += access::mosquitto_rules(
                    tracker, registry::identify(tracker.device, workspace.standards).code.has_value(),
                    store.history().spellings(tracker.device));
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
    return own_password;
}

void write_server_certificate(const Workspace& workspace, const std::vector<std::string>& hosts) {
    write_credential(workspace.path_of("tls/server"),
                     access::make_server_certificate(own_authority(workspace), hosts));
}

}  // namespace didban::services
