// The private Mosquitto loads this plugin to check passwords and topics. Mosquitto's own access lists match
// topics letter by letter, but a code has too many spellings to list.
#include <mosquitto.h>
#include <mosquitto_broker.h>
#include <mosquitto_plugin.h>
#include <sys/stat.h>

#include <map>
#include <unordered_map>

#include "access/denial.hpp"
#include "access/secrets.hpp"
#include "access/tracker.hpp"
#include "registry/binding.hpp"
#include "util/endpoint.hpp"
#include "util/file.hpp"

namespace didban {
namespace {

using Options = std::map<std::string, std::string>;

std::string text_of(const char* text) {
    return text != nullptr ? text : "";
}

/// Decides who may connect, publish and read. It needs no locks, because Mosquitto has one thread. Mosquitto
/// runs in the folder that holds the file `trackers`. The server also writes that file when the tables
/// change.
class AccessControl {
public:
    explicit AccessControl(Options options)
        : standards_(options["edition"] == "1398" ? Edition::y1398 : Edition::y1402),
          server_client_(options["client"]) {
        refresh();
    }

    bool admits(const mosquitto_evt_basic_auth& event) {
        // After SIGHUP, Mosquitto also asks about the sessions of clients that are offline. They have no
        // address and no password, and must sign in when they come back.
        if (mosquitto_client_address(event.client) == nullptr) {
            return true;
        }
        refresh();
        const std::string user = text_of(event.username);
        const access::Tracker* tracker = find(key_of(user));
        const std::string password = text_of(event.password);
        const bool is_proven =
            tracker != nullptr && access::tracker_password_matches(password, tracker->password_hash);
        const std::string address = text_of(mosquitto_client_address(event.client));
        const access::DeniedClient client{user, address, tracker, password};
        if (key_of(user) == access::server_user) {
            if (is_proven && user == access::server_user) {
                return true;
            }
            return deny_sign_in(
                client,
                "that user name is the server's own; give the tracker its own with `didban device add NAME`");
        }
        // Taking the server's client identifier would throw away its queue.
        if (text_of(mosquitto_client_id(event.client)) == server_client_) {
            return deny_sign_in(client,
                                "its client identifier is the server's own; give the tracker another one");
        }
        if (is_open() && !is_loopback(address)) {
            return deny_sign_in(client, only_loopback);
        }
        if (!is_open() && !is_proven) {
            // key_of() is not used for the password, because it remembers what it is given.
            denials_.add(access::denied_sign_in(
                access::broker_sign_in,
                {user, address, tracker, password, tracker == nullptr && find(password) != nullptr}));
            return false;
        }
        logins_[user] = is_proven ? tracker->password_hash : "";
        return true;
    }

    bool allows(const mosquitto_evt_acl_check& event) {
        const char* user = mosquitto_client_username(event.client);
        // What a subscription delivers is checked message by message.
        if ((user != nullptr && user == access::server_user) ||
            (event.access != MOSQ_ACL_READ && event.access != MOSQ_ACL_WRITE)) {
            return true;
        }
        if (is_open()) {
            // A client with a certificate connects without admits(), so its address is checked here. A client
            // that is offline has no address.
            const char* address = mosquitto_client_address(event.client);
            const bool is_local = address == nullptr || is_loopback(address);
            if (!is_local && event.access == MOSQ_ACL_WRITE) {
                denials_.add(access::denial_of(access::Denial::publish, event.topic, {text_of(user), address},
                                               only_loopback));
            }
            return is_local;
        }
        const auto by_certificate = certified_.find(text_of(user));
        const access::Tracker* tracker =
            find(by_certificate != certified_.end() ? by_certificate->second : key_of(text_of(user)));
        const bool is_publish = event.access == MOSQ_ACL_WRITE;
        if (tracker != nullptr && tracker->may(is_publish, event.topic, [&](std::string_view id) {
                return key_of(std::string(id));
            })) {
            return true;
        }
        // A subscription to a wide filter is normal, and so is not being given the messages of others.
        if (is_publish) {
            denials_.add(access::denied_publish(
                event.topic, {text_of(user), text_of(mosquitto_client_address(event.client)), tracker}));
        }
        return false;
    }

    void tick() {
        disconnect_outdated_logins();
        hand_over_denials();
    }

private:
    static constexpr std::string_view only_loopback =
        "no tracker has credentials yet, so only this machine may connect; make them with `didban device add "
        "NAME`";

    /// Always returns false.
    bool deny_sign_in(const access::DeniedClient& client, std::string_view remedy) {
        denials_.add(access::denial_of(access::Denial::sign_in, access::broker_sign_in, client, remedy));
        return false;
    }

    /// Writing the file holds up the broker, so it happens at most once a second.
    void hand_over_denials() {
        const auto now = std::chrono::steady_clock::now();
        if (denials_.all().empty() || now < next_hand_over_ ||
            std::filesystem::exists(access::denials_file)) {
            return;
        }
        next_hand_over_ = now + std::chrono::seconds(1);
        replace_file(std::filesystem::absolute(access::denials_file), access::to_csv(denials_.all()));
        denials_.clear();
    }

    /// Disconnects the clients whose credentials have changed since they signed in.
    void disconnect_outdated_logins() {
        refresh();
        if (!std::exchange(has_changed_, false)) {
            return;
        }
        std::erase_if(logins_, [&](const auto& login) {
            const access::Tracker* tracker = find(key_of(login.first));
            const bool is_over = !is_open() && (tracker == nullptr || tracker->is_revoked() ||
                                                tracker->password_hash != login.second);
            if (is_over) {
                mosquitto_kick_client_by_username(login.first.empty() ? nullptr : login.first.c_str(), false);
            }
            return is_over;
        });
    }

    bool is_open() const { return trackers_.size() == 1; }

    const access::Tracker* find(const std::string& key) const {
        const auto found = trackers_.find(key);
        return found == trackers_.end() ? nullptr : &found->second;
    }

    std::string key_of(const std::string& id) {
        constexpr std::size_t most_remembered = 200'000;
        constexpr std::size_t longest_id = 256;
        if (const auto known = keys_.find(id); known != keys_.end()) {
            return known->second;
        }
        if (keys_.size() >= most_remembered) {
            keys_.clear();
        }
        try {
            return id.size() > longest_id ? "" : keys_[id] = registry::identify(id, standards_).key;
        } catch (const InputError&) {
            return "";
        }
    }

    void refresh() {
        struct stat file {};
        const bool exists = stat("trackers", &file) == 0;
        const std::tuple stamp(file.st_ino, file.st_mtim.tv_sec, file.st_mtim.tv_nsec, file.st_size);
        if (!exists || std::exchange(stamp_, stamp) == stamp) {
            return;
        }
        const std::vector<access::Tracker> listed = access::trackers_from_csv(read_file("trackers"));
        standards_ = Standards(standards_.edition(), "../tables-in-use");
        keys_.clear();
        trackers_.clear();
        certified_.clear();
        for (const access::Tracker& tracker : listed) {
            trackers_[tracker.device] = tracker;
            if (!tracker.certificate.empty()) {
                certified_[tracker.certificate] = tracker.device;
            }
        }
        has_changed_ = true;
    }

    Standards standards_;
    std::string server_client_;
    std::tuple<ino_t, time_t, long, off_t> stamp_;
    bool has_changed_ = false;
    /// The credentials by device. They include the server's own.
    std::unordered_map<std::string, access::Tracker> trackers_;
    std::unordered_map<std::string, std::string> certified_;
    std::unordered_map<std::string, std::string> keys_;
    /// For each user name, the password hash that was valid when it last signed in.
    std::unordered_map<std::string, std::string> logins_;
    access::PendingDenials denials_;
    std::chrono::steady_clock::time_point next_hand_over_;
};

int on_event(int kind, void* event, void* data) {
    AccessControl& control = *static_cast<AccessControl*>(data);
    try {
        if (kind == MOSQ_EVT_BASIC_AUTH) {
            return control.admits(*static_cast<mosquitto_evt_basic_auth*>(event)) ? MOSQ_ERR_SUCCESS
                                                                                  : MOSQ_ERR_AUTH;
        }
        if (kind == MOSQ_EVT_ACL_CHECK) {
            return control.allows(*static_cast<mosquitto_evt_acl_check*>(event)) ? MOSQ_ERR_SUCCESS
                                                                                 : MOSQ_ERR_ACL_DENIED;
        }
        control.tick();
        return MOSQ_ERR_SUCCESS;
    } catch (const std::exception& error) {
        mosquitto_log_printf(MOSQ_LOG_ERR, "Error: %s", error.what());
        return MOSQ_ERR_UNKNOWN;
    }
}

}  // namespace

extern "C" [[gnu::visibility("default")]] int mosquitto_plugin_version(int /*count*/,
                                                                       const int* /*versions*/) {
    return MOSQ_PLUGIN_VERSION;
}

extern "C" [[gnu::visibility("default")]] int mosquitto_plugin_init(mosquitto_plugin_id_t* plugin,
                                                                    void** data, mosquitto_opt* given,
                                                                    int count) {
    try {
        Options options;
        for (const mosquitto_opt& option : std::span(given, count)) {
            options[option.key] = option.value;
        }
        *data = new AccessControl(options);
    } catch (const std::exception& error) {
        mosquitto_log_printf(MOSQ_LOG_ERR, "Error: %s", error.what());
        return MOSQ_ERR_UNKNOWN;
    }
    for (const int kind : {MOSQ_EVT_BASIC_AUTH, MOSQ_EVT_ACL_CHECK, MOSQ_EVT_TICK}) {
        if (const int result = mosquitto_callback_register(plugin, kind, on_event, nullptr, *data);
            result != 0) {
            return result;
        }
    }
    return MOSQ_ERR_SUCCESS;
}

extern "C" [[gnu::visibility("default")]] int mosquitto_plugin_cleanup(void* data, mosquitto_opt* /*given*/,
                                                                       int /*count*/) {
    delete static_cast<AccessControl*>(data);
    return MOSQ_ERR_SUCCESS;
}

}  // namespace didban
