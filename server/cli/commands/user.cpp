#include <unistd.h>

#include <iostream>

#include "cli/filters.hpp"
#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/authentication/accounts.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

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
    return password;
}

int add_user(const Arguments& arguments) {
    const access::Role role = access::parse_role(*arguments.get("--role"));
    print_rows({services::Accounts(open_workspace(arguments))
                    .add(*arguments.get("NAME"), role, new_password(arguments))
                    .properties()},
               arguments);
    return 0;
}

int list_users(const Arguments& arguments) {
    std::vector<Properties> rows;
    for (const access::Account& account : services::Accounts(open_workspace(arguments)).all()) {
        rows.push_back(account.properties());
    }
    print_rows(rows, arguments);
    return 0;
}

int run_password(const Arguments& arguments) {
    services::Accounts(open_workspace(arguments))
        .set_password(*arguments.get("NAME"), new_password(arguments));
    return 0;
}

int run_role(const Arguments& arguments) {
    services::Accounts(open_workspace(arguments))
        .set_role(*arguments.get("NAME"), access::parse_role(*arguments.get("ROLE")));
    return 0;
}

int run_remove(const Arguments& arguments) {
    services::Accounts(open_workspace(arguments)).remove(*arguments.get("NAME"));
    return 0;
}

int run_token(const Arguments& arguments) {
    std::optional<Duration> lifetime;
    if (const std::optional<double> days = arguments.number("--days", 0.00001, 36'500)) {
        lifetime = std::chrono::round<Duration>(*days * std::chrono::hours(24));
    }
    const auto [id, secret] =
        services::Accounts(open_workspace(arguments))
            .add_token(*arguments.get("NAME"), arguments.get("--label").value_or(""), lifetime);
    fmt::print("{}\n", arguments.has("--json") ? to_json({{"id", id}, {"token", secret}}) : secret);
    fmt::print(stderr, "It is not shown again. `didban user revoke {}` ends it.\n", id);
    return 0;
}

int run_tokens(const Arguments& arguments) {
    std::vector<Properties> rows;
    for (const access::Token& token : services::Accounts(open_workspace(arguments)).tokens()) {
        rows.push_back(token.properties());
    }
    print_rows(rows, arguments);
    return 0;
}

int revoke_token(const Arguments& arguments) {
    services::Accounts(open_workspace(arguments))
        .revoke_token(whole_number(*arguments.get("ID")).value_or(0));
    return 0;
}

int run_audit(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const Period period = query_from(arguments, workspace.standards).selection.period;
    std::vector<Properties> rows;
    std::ranges::transform(
        services::Accounts(workspace).audit_log(
            period, static_cast<std::size_t>(arguments.number("--limit", 1, 1e6).value_or(100))),
        std::back_inserter(rows), std::mem_fn(&access::AuditEntry::properties));
    print_rows(rows, arguments);
    return 0;
}

}  // namespace

std::vector<Command> user_commands() {
    const Option name{"NAME", "The account", Option::required};
    const Option from_stdin{"--password-stdin", "Read the password from standard input instead of asking",
                            Option::flag};
    const std::string roles = "viewer, dispatcher, administrator or inspector";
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

}  // namespace didban::cli
