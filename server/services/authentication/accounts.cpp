#include "services/authentication/accounts.hpp"

#include "access/secrets.hpp"
#include "store/repositories/access_repository.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::size_t least_password_letters = 8;
constexpr std::size_t most_password_letters = 256;

std::string checked_hash(const std::string& password) {
    const std::size_t letters =
        std::ranges::count_if(password, [](char byte) { return (byte & 0xc0) != 0x80; });
    if (letters < least_password_letters || letters > most_password_letters || !is_utf8(password)) {
        refuse("a password has from {} to {} characters, in UTF-8", least_password_letters,
               most_password_letters);
    }
    return access::hash_password(password);
}

void change_account(const Workspace& workspace, std::string_view name,
                    const std::function<void(store::AccessRepository&, access::Account)>& change) {
    store::Store store = workspace.open_store();
    store.write([&] {
        const std::optional<access::Account> account =
            store.access_repository().account(access::account_name(name));
        if (!account) {
            refuse("there is no account '{}'; `didban user` lists them", printable(name));
        }
        change(store.access_repository(), *account);
    });
}

}  // namespace

void Accounts::check_administrators(store::AccessRepository& repository) const {
    if (last_ == LastAdministrator::must_stay &&
        std::ranges::count(repository.accounts(), access::Role::administrator, &access::Account::role) == 0) {
        throw Conflict("that would leave no administrator; make another administrator first");
    }
}

access::Account Accounts::add(std::string_view name, access::Role role, const std::string& password) const {
    if (access::account_name(name).empty()) {
        refuse("a name has at most 64 bytes, and no colon");
    }
    access::Account account{access::account_name(name), role, checked_hash(password), clock_now()};
    store::Store store = workspace_.open_store(store::Store::Missing::create);
    store.write([&] {
        if (store.access_repository().account(account.name)) {
            refuse(
                "there is an account '{}' already; `didban user password` and `didban user role` change it",
                account.name);
        }
        store.access_repository().save(account);
        check_administrators(store.access_repository());
    });
    return account;
}

std::vector<access::Account> Accounts::all() const {
    return workspace_.open_store().access_repository().accounts();
}

void Accounts::set_password(std::string_view name, const std::string& password) const {
    const std::string hash = checked_hash(password);
    change_account(workspace_, name, [&](store::AccessRepository& repository, access::Account account) {
        account.password_hash = hash;
        repository.save(account);
        repository.remove_tokens(account.name);
    });
}

void Accounts::set_role(std::string_view name, access::Role role) const {
    change_account(workspace_, name, [&](store::AccessRepository& repository, access::Account account) {
        account.role = role;
        repository.save(account);
        check_administrators(repository);
    });
}

void Accounts::remove(std::string_view name) const {
    change_account(workspace_, name,
                   [&](store::AccessRepository& repository, const access::Account& account) {
                       if (repository.accounts().size() == 1) {
                           refuse(
                               "that is the last account, and without one a server on loopback is open to "
                               "all; add another "
                               "first");
                       }
                       repository.remove_account(account.name);
                       check_administrators(repository);
                   });
}

Accounts::NewToken Accounts::add_token(std::string_view name, std::string_view label,
                                       std::optional<Duration> lifetime) const {
    NewToken token{.secret = access::random_secret(access::token_length)};
    const Time now = clock_now();
    change_account(
        workspace_, name, [&](store::AccessRepository& repository, const access::Account& account) {
            token.id = repository.add_token(
                {0, account.name, printable(label, 200), now, lifetime ? now + *lifetime : latest_time},
                access::digest_of(token.secret));
        });
    return token;
}

std::vector<access::Token> Accounts::tokens() const {
    return workspace_.open_store().access_repository().tokens();
}

void Accounts::revoke_token(std::int64_t id) const {
    store::Store store = workspace_.open_store();
    store.write([&] {
        if (!store.access_repository().remove_token(id)) {
            refuse("no token has that id; `didban user tokens` lists them");
        }
    });
}

std::vector<access::AuditEntry> Accounts::audit_log(Period period, std::size_t limit) const {
    return workspace_.open_store().access_repository().audit_log(period, limit);
}

}  // namespace didban::services
