#pragma once

#include <mutex>
#include <set>

#include "access/crew_device.hpp"
#include "access/throttle.hpp"
#include "http/message.hpp"
#include "services/authentication/denial_recorder.hpp"
#include "services/workspace/workspace.hpp"
#include "store/repositories/access_repository.hpp"

namespace didban::services {

class Pipeline;

struct RequestUser {
    /// The name is empty while there are no accounts.
    std::string name;
    access::Role role = access::Role::anyone;
    /// The id of the token, session or crew's device that the request came with.
    std::int64_t token = 0;
};

/// Is thrown when too many wrong passwords have come from the client's address.
struct Throttled {
    std::chrono::seconds wait;
};

/// Finds out which user sent a request, from the accounts that are in the store now. It is safe to share
/// between threads.
class Authenticator {
public:
    static constexpr std::string_view cookie_name = "didban";
    static constexpr std::string_view crew_cookie_name = "didban_crew";

    /// `is_local` says that the server listens on loopback only.
    Authenticator(const Workspace& workspace, Pipeline& pipeline, bool is_local);

    /// Returns true if the server is local and has no accounts. Every client is then an administrator.
    bool is_open();

    /// Returns the user that HTTP Basic, a bearer token or a session cookie identifies. Throws Throttled.
    RequestUser identify(const http::Request& request);

    /// Returns the crew's device that a bearer token or the crew's cookie identifies. Its role is `anyone` if
    /// there is none, or if it is revoked.
    RequestUser identify_crew(const http::Request& request);
    std::optional<access::CrewDevice> crew_device(const http::Request& request);

    /// Returns true if a user that identify() accepted still has the same role. Long streams check this from
    /// time to time.
    bool still_has_role(const http::Request& request, const RequestUser& user);

    /// Returns true if the request carries that tracker's password, or if trackers need no passwords yet.
    /// Otherwise it records a denial.
    bool has_tracker_password(const http::Request& request, const std::string& id);

    DenialRecorder& denials() { return denials_; }

    /// Starts a session and returns its secret. Returns empty text for a wrong name or password. Throws
    /// Throttled.
    std::string sign_in(const http::Request& request, const std::string& name, const std::string& password);
    void sign_out(const RequestUser& user);

    /// Adds an entry to the audit log, and returns once it is synced to disk.
    void audit(const http::Request& request, const std::string& actor, const std::string& action,
               const std::string& outcome);

private:
    RequestUser by_password(const http::Request& request, const std::string& name,
                            const std::string& password);
    RequestUser by_token(std::string_view secret);
    void check_throttle(const http::Request& request, const std::string& name);

    template <typename Look>
    auto look_up(Look look) {
        const std::scoped_lock lock(lock_);
        return look(store_.access_repository());
    }

    const Workspace& workspace_;
    Pipeline& pipeline_;
    bool is_local_;
    DenialRecorder denials_{pipeline_};
    access::Throttle throttle_;
    /// Only one password is hashed at a time, because each hash takes 19 MB of memory.
    std::mutex hashing_;
    std::mutex lock_;
    store::Store store_;
    /// Digests of the passwords that were right, each together with its stored hash. GIS programs send the
    /// password with every request, and hashing it each time would be slow.
    std::set<std::string> proven_;
    std::string pepper_;
};

}  // namespace didban::services
