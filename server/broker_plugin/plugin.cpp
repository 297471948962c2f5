// The private Mosquitto loads this plugin to check passwords and topics. Mosquitto's own access lists match
// topics letter by letter, but a code has too many spellings to list.
#include <mosquitto.h>
#include <mosquitto_broker.h>
#include <mosquitto_plugin.h>
#include <sys/stat.h>

#include <map>
#include <unordered_map>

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
/// runs in the folder that holds the file `trackers`.
class AccessControl {
public:
    explicit AccessControl(Options options)
        : standards_(options["edition"] == "1398" ? Edition::y1398 : Edition::y1402, "../tables"),
          server_client_(options["client"]) {
        refresh();
    }

    bool admits(const mosquitto_evt_basic_auth& event) {
        refresh();
        const std::string user = text_of(event.username);
        const access::Tracker* tracker = find(key_of(user));
        const bool is_proven = tracker != nullptr && access::tracker_password_matches(text_of(event.password),
                                                                                      tracker->password_hash);
        if (key_of(user) == access::server_user) {
            return is_proven && user == access::server_user;
        }
        // Taking the server's client identifier would throw away its queue.
        if (text_of(mosquitto_client_id(event.client)) == server_client_ ||
            !(is_open() ? is_loopback(text_of(mosquitto_client_address(event.client))) : is_proven)) {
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
            return address == nullptr || is_loopback(address);
        }
        const auto by_certificate = certified_.find(text_of(user));
        const access::Tracker* tracker =
            find(by_certificate != certified_.end() ? by_certificate->second : key_of(text_of(user)));
        return tracker != nullptr &&
               tracker->may(event.access == MOSQ_ACL_WRITE, event.topic,
                            [&](std::string_view id) { return key_of(std::string(id)); });
    }

    /// Disconnects the clients whose credentials have changed since they signed in.
    void tick() {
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

private:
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
};

int on_event(int kind, void* event, void* data) {
    AccessControl& control = *static_cast<AccessControl*>(data);
    try {
        if (kind == MOSQ_EVT_TICK) {
            control.tick();
        } else if (kind == MOSQ_EVT_BASIC_AUTH
                       ? !control.admits(*static_cast<mosquitto_evt_basic_auth*>(event))
                       : !control.allows(*static_cast<mosquitto_evt_acl_check*>(event))) {
            return kind == MOSQ_EVT_BASIC_AUTH ? MOSQ_ERR_AUTH : MOSQ_ERR_ACL_DENIED;
        }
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
