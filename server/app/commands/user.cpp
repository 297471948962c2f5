#include <unistd.h>

#include <iostream>

#include "access/secrets.hpp"
#include "app/filters.hpp"
#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "store/keyring.hpp"

namespace didban {
namespace {

constexpr std::size_t least_password_letters = 8;
constexpr std::size_t most_password_letters = 256;

std::string new_password(const Arguments& arguments) {
    std::string password;
    if (arguments.has("--password-stdin")) {
        std::getline(std::cin, password);
        password.erase(password.find_last_not_of('\r') + 1);
    } else if (isatty(STDIN_FILENO) == 0) {
        throw UsageError("there is no terminal to ask for the password on; add --password-stdin");
    } else if (password = getpass("Password: "); password != getpass("Again: ")) {
        refuse("the two passwords differ");
    }
    const std::size_t letters =
        std::ranges::count_if(password, [](char byte) { return (byte & 0xc0) != 0x80; });
    if (letters < least_password_letters || letters > most_password_letters || !is_utf8(password)) {
        refuse("a password has from {} to {} characters, in UTF-8", least_password_letters,
               most_password_letters);
    }
    return password;
}

int change_account(const Arguments& arguments, const std::function<void(Keyring&, Account)>& change) {
    Store store = Workspace(arguments).open_store();
    store.write([&] {
        const std::optional<Account> account = store.keyring().account(account_name(*arguments.get("NAME")));
        if (!account) {
            refuse("there is no account '{}'; `didban user` lists them", printable(*arguments.get("NAME")));
        }
        change(store.keyring(), *account);
    });
    return 0;
}

Properties properties_of(const Account& account) {
    return {
        {"name", account.name}, {"role", std::string(name_of(account.role))}, {"created", account.created}};
}

int add_user(const Arguments& arguments) {
    const std::string name = account_name(*arguments.get("NAME"));
    if (name.empty()) {
        refuse("a name has at most 64 bytes, and no colon");
    }
    const Role role = parse_role(*arguments.get("--role"));
    const Account account{name, role, hash_password(new_password(arguments)), clock_now()};
    Store store = Workspace(arguments).open_store(Store::Missing::create);
    store.write([&] {
        if (store.keyring().account(name)) {
            refuse(
                "there is an account '{}' already; `didban user password` and `didban user role` change it",
                name);
        }
        store.keyring().save(account);
    });
    print_rows({properties_of(account)}, arguments);
    return 0;
}

int list_users(const Arguments& arguments) {
    std::vector<Properties> rows;
    std::ranges::transform(Workspace(arguments).open_store().keyring().accounts(), std::back_inserter(rows),
                           properties_of);
    print_rows(rows, arguments);
    return 0;
}

int run_password(const Arguments& arguments) {
    const std::string hash = hash_password(new_password(arguments));
    return change_account(arguments, [&](Keyring& keys, Account account) {
        account.password_hash = hash;
        keys.save(account);
        keys.remove_tokens(account.name);
    });
}

int run_role(const Arguments& arguments) {
    return change_account(arguments, [&](Keyring& keys, Account account) {
        account.role = parse_role(*arguments.get("ROLE"));
        keys.save(account);
    });
}

int run_remove(const Arguments& arguments) {
    return change_account(arguments, [](Keyring& keys, const Account& account) {
        if (keys.accounts().size() == 1) {
            refuse(
                "that is the last account, and without one a server on loopback is open to all; add another "
                "first");
        }
        keys.remove_account(account.name);
    });
}

int run_token(const Arguments& arguments) {
    const std::optional<double> days = arguments.number("--days", 0.00001, 36'500);
    const std::string secret = random_secret(token_length);
    const Time now = clock_now();
    std::int64_t id = 0;
    change_account(arguments, [&](Keyring& keys, const Account& account) {
        const Time expires =
            days ? now + std::chrono::round<Duration>(*days * std::chrono::hours(24)) : latest_time;
        id = keys.add_token(
            {0, account.name, printable(arguments.get("--label").value_or(""), 200), now, expires},
            digest_of(secret));
    });
    fmt::print("{}\n", arguments.has("--json") ? to_json({{"id", id}, {"token", secret}}) : secret);
    fmt::print(stderr, "It is not shown again. `didban user revoke {}` ends it.\n", id);
    return 0;
}

int run_tokens(const Arguments& arguments) {
    std::vector<Properties> rows;
    for (const auto& [id, account, label, created, expires] :
         Workspace(arguments).open_store().keyring().tokens()) {
        rows.push_back({{"id", id},
                        {"account", account},
                        {"label", text_or_null(label)},
                        {"created", created},
                        {"expires", expires == latest_time ? Value() : Value(expires)}});
    }
    print_rows(rows, arguments);
    return 0;
}

int revoke_token(const Arguments& arguments) {
    const std::optional<std::int64_t> id = whole_number(*arguments.get("ID"));
    Store store = Workspace(arguments).open_store();
    store.write([&] {
        if (!id || !store.keyring().remove_token(*id)) {
            refuse("no token has that id; `didban user tokens` lists them");
        }
    });
    return 0;
}

int run_audit(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const Period period = query_from(arguments, workspace.standards).selection.period;
    std::vector<Properties> rows;
    std::ranges::transform(
        workspace.open_store().keyring().audit_log(
            period, static_cast<std::size_t>(arguments.number("--limit", 1, 1e6).value_or(100))),
        std::back_inserter(rows), std::mem_fn(&AuditEntry::properties));
    print_rows(rows, arguments);
    return 0;
}

}  // namespace

std::vector<Command> user_commands() {
    const Option name{"NAME", "The account", Option::required};
    const Option from_stdin{"--password-stdin", "Read the password from standard input instead of asking",
                            Option::flag};
    const std::string roles = "viewer, dispatcher or administrator";
    std::vector<Option> of_audit = selection_options();
    of_audit.front() = {"--limit", "How many, from the newest (default: 100)", Option::value, "N"};
    return {{"user",
             "List, add and change accounts and their tokens",
             {},
             list_users,
             {{"add",
               "Add an account",
               {name, {"--role", roles, Option::required, "ROLE"}, from_stdin},
               audited(add_user)},
              {"list", "List the accounts", {}, list_users},
              {"password",
               "Change a password, and end the account's sessions and tokens",
               {name, from_stdin},
               audited(run_password)},
              {"role", "Change a role", {name, {"ROLE", roles, Option::required}}, audited(run_role)},
              {"remove", "Remove an account", {name}, audited(run_remove)},
              {"token",
               "Make a bearer token with the account's role",
               {name,
                {"--label", "What it is for", Option::value, "TEXT"},
                {"--days", "When it expires (default: never)", Option::value, "N"}},
               audited(run_token)},
              {"tokens", "List the tokens and browser sessions", {}, run_tokens},
              {"revoke",
               "End a token or a session",
               {{"ID", "As `didban user tokens` lists it", Option::required}},
               audited(revoke_token)}}},
            {"audit", "List who changed what, and who read private radio codes", of_audit, run_audit}};
}

}  // namespace didban
