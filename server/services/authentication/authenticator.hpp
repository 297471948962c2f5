#pragma once

#include <mutex>
#include <set>

#include "access/throttle.hpp"
#include "http/message.hpp"
#include "services/workspace/workspace.hpp"
#include "store/repositories/access_repository.hpp"

namespace didban::services {

class Pipeline;

struct RequestUser {
    /// Empty while there are no accounts.
    std::string name;
    access::Role role = access::Role::anyone;
    /// Of the token or session that it came with.
    std::int64_t token = 0;
};

/// Too many wrong passwords have come from that address.
struct Throttled {
    std::chrono::seconds wait;
};

/// Finds out who is asking, from the store as it is now. Safe to share between threads.
class Authenticator {
public:
    static constexpr std::string_view cookie_name = "didban";

    /// `is_local` says that the server listens on loopback only.
    Authenticator(const Workspace& workspace, Pipeline& pipeline, bool is_local);

    /// With no account, whoever reaches a local server is its administrator.
    bool is_open();

    /// By HTTP Basic, a bearer token or a session's cookie. Throws Throttled.
    RequestUser identify(const http::Request& request);

    /// Whether a visitor that identify() let in still has that role. For streams.
    bool still_has_role(const http::Request& request, const RequestUser& user);

    /// Whether the request carries that tracker's password, or none is needed yet.
    bool has_tracker_password(const http::Request& request, const std::string& id);

    /// The secret of a new session; empty for a wrong name or password. Throws Throttled.
    std::string sign_in(const http::Request& request, const std::string& name, const std::string& password);
    void sign_out(const RequestUser& user);

    /// Returns once it is synced.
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
    access::Throttle throttle_;
    /// Each hash takes 19 MB, so they take turns.
    std::mutex hashing_;
    std::mutex lock_;
    store::Store store_;
    /// Digests of passwords that were right, with their hashes: GIS programs send theirs with every request.
    std::set<std::string> proven_;
    std::string pepper_;
};

}  // namespace didban::services
