#include "services/authentication/authenticator.hpp"

#include <spdlog/spdlog.h>

#include "access/secrets.hpp"
#include "http/credentials.hpp"
#include "services/ingest/pipeline.hpp"
#include "store/repositories/crew_devices.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_proven = 10'000;
constexpr std::size_t most_password_bytes = 1024;

}  // namespace

Authenticator::Authenticator(const Workspace& workspace, Pipeline& pipeline, bool is_local)
    : workspace_(workspace),
      pipeline_(pipeline),
      is_local_(is_local),
      store_(workspace.open_store()),
      pepper_(access::random_secret(32)) {}

bool Authenticator::is_open() {
    return is_local_ &&
           !look_up([](store::AccessRepository& repository) { return repository.has_accounts(); });
}

RequestUser Authenticator::identify(const http::Request& request) {
    if (is_open()) {
        return {"", access::Role::administrator};
    }
    if (const auto basic = http::basic_credentials(request)) {
        return by_password(request, basic->first, basic->second);
    }
    const std::string_view bearer = http::bearer_token(request);
    return by_token(bearer.empty() ? http::cookie(request, cookie_name) : bearer);
}

std::optional<access::CrewDevice> Authenticator::crew_device(const http::Request& request) {
    const std::string_view bearer = http::bearer_token(request);
    const std::string_view secret = bearer.empty() ? http::cookie(request, crew_cookie_name) : bearer;
    if (secret.empty()) {
        return std::nullopt;
    }
    const std::scoped_lock lock(lock_);
    return store_.crew_devices().find_joined(access::digest_of(secret));
}

RequestUser Authenticator::identify_crew(const http::Request& request) {
    const std::optional<access::CrewDevice> device = crew_device(request);
    if (!device) {
        return {};
    }
    return {"crew of " + device->unit, access::Role::crew, device->id};
}

bool Authenticator::still_has_role(const http::Request& request, const RequestUser& user) {
    try {
        return identify(request).role >= user.role;
    } catch (const Throttled&) {
        return look_up(
            [&](store::AccessRepository& repository) { return repository.account(user.name).has_value(); });
    } catch (const SystemError&) {
        // The store cannot be reached, so nobody can have changed the role in it.
        return true;
    }
}

RequestUser Authenticator::by_token(std::string_view secret) {
    return look_up([&](store::AccessRepository& repository) {
        const std::optional<access::Token> token =
            secret.empty() ? std::nullopt : repository.token(access::digest_of(secret));
        const std::optional<access::Account> account =
            token && token->expires > clock_now() ? repository.account(token->account) : std::nullopt;
        return account ? RequestUser{account->name, account->role, token->id} : RequestUser();
    });
}

void Authenticator::check_throttle(const http::Request& request, const std::string& name) {
    if (const std::chrono::seconds wait = throttle_.wait(request.peer, name, access::Throttle::Clock::now());
        wait > 0s) {
        throw Throttled{wait};
    }
}

RequestUser Authenticator::by_password(const http::Request& request, const std::string& typed_name,
                                       const std::string& password) {
    const std::string name = access::account_name(typed_name);
    check_throttle(request, name);
    const std::optional<access::Account> account =
        look_up([&](store::AccessRepository& repository) { return repository.account(name); });
    // An unknown name is checked against a dummy hash, so that it takes as long as a wrong password.
    static const std::string dummy_hash = access::hash_password(access::random_secret(32));
    const std::string& hash = account ? account->password_hash : dummy_hash;
    const std::string proof = access::digest_of(pepper_ + hash + password);
    if (!look_up([&](store::AccessRepository&) { return proven_.contains(proof); })) {
        const std::scoped_lock hashing(hashing_);
        // Check again, because guesses that were sent at the same time may have failed while this one waited.
        check_throttle(request, name);
        if (password.size() > most_password_bytes || !access::password_matches(password, hash)) {
            throttle_.note_failure(request.peer, name, access::Throttle::Clock::now());
            // An unknown name is not logged, because it may be a password that was typed in the wrong box.
            try {
                audit(request, account ? name : "(no such account)", "sign in", "wrong password");
            } catch (const SystemError& error) {
                spdlog::warn("a failed sign-in from {} is not in the audit log: {}", request.peer,
                             error.what());
            }
            return {};
        }
        throttle_.note_success(request.peer, name);
        const std::scoped_lock lock(lock_);
        if (proven_.size() >= most_proven) {
            proven_.clear();
        }
        proven_.insert(proof);
    }
    return {name, account->role};
}

// A tracker's password is random and too long to guess, so it needs no throttle.
bool Authenticator::has_tracker_password(const http::Request& request, const std::string& id) {
    if (is_open() &&
        !look_up([](store::AccessRepository& repository) { return repository.has_trackers(); })) {
        return true;
    }
    const auto basic = http::basic_credentials(request);
    const std::string password =
        basic ? basic->second
              : request.parameter("password").value_or(std::string(http::bearer_token(request)));
    const std::optional<access::Tracker> tracker =
        trim(id).empty() ? std::nullopt : look_up([&](store::AccessRepository& repository) {
            return repository.tracker(registry::identify(id, workspace_.standards).key);
        });
    if (tracker && access::tracker_password_matches(password, tracker->password_hash)) {
        return true;
    }
    const bool is_swapped = !tracker && look_up([&](store::AccessRepository& keys) {
        return keys.tracker(password).has_value();
    });
    denials_.record(access::denied_sign_in(
        access::phone_sign_in, {id, request.peer, tracker ? &*tracker : nullptr, password, is_swapped}));
    return false;
}

std::string Authenticator::sign_in(const http::Request& request, const std::string& name,
                                   const std::string& password) {
    const RequestUser user = by_password(request, name, password);
    if (user.role == access::Role::anyone) {
        return "";
    }
    std::string secret = access::random_secret(access::token_length);
    const Time now = clock_now();
    pipeline_.commit_urgently(now, [&](IngestTransaction& transaction) {
        store::AccessRepository& repository = transaction.store().access_repository();
        repository.add_token(
            {0, user.name, "browser at " + request.peer, now, now + workspace_.settings.session},
            access::digest_of(secret));
        repository.audit({now, user.name, request.peer, "sign in", "done"});
    });
    return secret;
}

void Authenticator::sign_out(const RequestUser& user) {
    pipeline_.commit_urgently(clock_now(), [&](IngestTransaction& transaction) {
        transaction.store().access_repository().remove_token(user.token);
    });
}

void Authenticator::audit(const http::Request& request, const std::string& actor, const std::string& action,
                          const std::string& outcome) {
    const Time now = clock_now();
    pipeline_.commit_urgently(now, [&](IngestTransaction& transaction) {
        transaction.store().access_repository().audit({now, actor, request.peer, action, outcome});
    });
}

}  // namespace didban::services
