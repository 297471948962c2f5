#include "app/gate.hpp"

#include <spdlog/spdlog.h>

#include "access/secrets.hpp"
#include "core/text.hpp"
#include "http/credentials.hpp"
#include "ingest/pipeline.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_proven = 10'000;
constexpr std::size_t most_password_bytes = 1024;

}  // namespace

Gate::Gate(const Workspace& workspace, Pipeline& pipeline, bool is_local)
    : workspace_(workspace),
      pipeline_(pipeline),
      is_local_(is_local),
      store_(workspace.open_store()),
      pepper_(random_secret(32)) {}

bool Gate::is_open() {
    return is_local_ && !look_up([](Keyring& keys) { return keys.has_accounts(); });
}

Visitor Gate::identify(const Request& request) {
    if (is_open()) {
        return {"", Role::administrator};
    }
    if (const auto basic = basic_credentials(request)) {
        return by_password(request, basic->first, basic->second);
    }
    const std::string_view bearer = bearer_token(request);
    return by_token(bearer.empty() ? cookie(request, cookie_name) : bearer);
}

bool Gate::still_holds(const Request& request, const Visitor& visitor) {
    try {
        return identify(request).role >= visitor.role;
    } catch (const Throttled&) {
        return look_up([&](Keyring& keys) { return keys.account(visitor.name).has_value(); });
    } catch (const SystemError&) {
        return true;  // The store is away, so nothing has changed in it.
    }
}

Visitor Gate::by_token(std::string_view secret) {
    return look_up([&](Keyring& keys) {
        const std::optional<Token> token = secret.empty() ? std::nullopt : keys.token(digest_of(secret));
        const std::optional<Account> account =
            token && token->expires > clock_now() ? keys.account(token->account) : std::nullopt;
        return account ? Visitor{account->name, account->role, token->id} : Visitor();
    });
}

void Gate::check_throttle(const Request& request, const std::string& name) {
    if (const std::chrono::seconds wait = throttle_.wait(request.peer, name, Throttle::Clock::now());
        wait > 0s) {
        throw Throttled{wait};
    }
}

Visitor Gate::by_password(const Request& request, const std::string& typed_name,
                          const std::string& password) {
    const std::string name = account_name(typed_name);
    check_throttle(request, name);
    const std::optional<Account> account = look_up([&](Keyring& keys) { return keys.account(name); });
    // An unknown name takes as long as a wrong password.
    static const std::string nobodys = hash_password(random_secret(32));
    const std::string& hash = account ? account->password_hash : nobodys;
    const std::string proof = digest_of(pepper_ + hash + password);
    if (!look_up([&](Keyring&) { return proven_.contains(proof); })) {
        const std::scoped_lock turn(hashing_);
        // Guesses that were sent together have been counted meanwhile.
        check_throttle(request, name);
        if (password.size() > most_password_bytes || !password_matches(password, hash)) {
            throttle_.note_failure(request.peer, name, Throttle::Clock::now());
            // What is no account's name may be a password in the wrong box.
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
bool Gate::speaks_for(const Request& request, const std::string& id) {
    if (is_open() && !look_up([](Keyring& keys) { return keys.has_trackers(); })) {
        return true;
    }
    const auto basic = basic_credentials(request);
    const std::string password =
        basic ? basic->second : request.parameter("password").value_or(std::string(bearer_token(request)));
    const std::optional<Tracker> tracker = trim(id).empty() ? std::nullopt : look_up([&](Keyring& keys) {
        return keys.tracker(didban::identify(id, workspace_.standards).key);
    });
    return tracker && tracker_password_matches(password, tracker->password_hash);
}

std::string Gate::sign_in(const Request& request, const std::string& name, const std::string& password) {
    const Visitor visitor = by_password(request, name, password);
    if (visitor.role == Role::anyone) {
        return "";
    }
    std::string secret = random_secret(token_length);
    const Time now = clock_now();
    pipeline_.commit(now, [&](Intake& intake) {
        Keyring& keys = intake.store().keyring();
        keys.add_token(
            {0, visitor.name, "browser at " + request.peer, now, now + workspace_.settings.session},
            digest_of(secret));
        keys.audit({now, visitor.name, request.peer, "sign in", "done"});
    });
    return secret;
}

void Gate::sign_out(const Visitor& visitor) {
    pipeline_.commit(clock_now(),
                     [&](Intake& intake) { intake.store().keyring().remove_token(visitor.token); });
}

void Gate::audit(const Request& request, const std::string& actor, const std::string& action,
                 const std::string& outcome) {
    const Time now = clock_now();
    pipeline_.commit(now, [&](Intake& intake) {
        intake.store().keyring().audit({now, actor, request.peer, action, outcome});
    });
}

}  // namespace didban
