#include "services/authentication/accounts.hpp"

#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "codes/persian.hpp"
#include "services/authentication/authenticator.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr double most_token_days = 36'500;

services::Accounts accounts_of(const Services& services) {
    return services::Accounts(services.workspace, services::Accounts::LastAdministrator::must_stay);
}

http::Response list_accounts(const http::Request& /*request*/, const Services& services) {
    std::vector<Properties> rows;
    for (const access::Account& account : accounts_of(services).all()) {
        rows.push_back(account.properties());
    }
    return private_list("accounts", rows);
}

http::Response add_account(const http::Request& request, const Services& services) {
    const JsonBody body(request, {"name", "role", "password"});
    const access::Account account = accounts_of(services).add(
        body.required("name"), access::parse_role(body.required("role")), body.required("password"));
    http::Response response = private_reply(to_json(account.properties()), 201);
    response.subject = fmt::format("{} {}", account.name, name_of(account.role));
    return response;
}

http::Response change_account(const http::Request& request, const Services& services) {
    const JsonBody body(request, {"role", "password"});
    const std::optional<std::string> role = body.text("role");
    const std::optional<std::string> password = body.text("password");
    if (role.has_value() == password.has_value()) {
        refuse("send either a role or a password");
    }
    http::Response response = private_reply("{}");
    if (role) {
        accounts_of(services).set_role(request.segments[3], access::parse_role(*role));
        response.subject = *role;
    } else {
        accounts_of(services).set_password(request.segments[3], body.required("password"));
        response.subject = "password";
    }
    return response;
}

http::Response remove_account(const http::Request& request, const Services& services) {
    accounts_of(services).remove(request.segments[3]);
    return private_reply("{}");
}

http::Response list_tokens(const http::Request& request, const Services& services) {
    const std::int64_t own = services.authenticator.identify(request).token;
    std::vector<Properties> rows;
    for (const access::Token& token : accounts_of(services).tokens()) {
        rows.push_back(token.properties());
        rows.back().emplace_back("current", token.id == own);
    }
    return private_list("tokens", rows);
}

http::Response add_token(const http::Request& request, const Services& services) {
    const JsonBody body(request, {"account", "label", "days"});
    std::optional<Duration> lifetime;
    if (const std::optional<std::string> typed = body.text("days")) {
        const double days = parse_decimal(*typed).value_or(0);
        if (days <= 0 || days > most_token_days) {
            refuse("the parameter '{}' cannot be '{}'", "days", printable(*typed));
        }
        lifetime = std::chrono::round<Duration>(days * std::chrono::hours(24));
    }
    const std::string account = body.required("account");
    const auto [id, secret] =
        accounts_of(services).add_token(account, body.text("label").value_or(""), lifetime);
    http::Response response = private_reply(to_json({{"id", id}, {"token", secret}}), 201);
    response.subject = fmt::format("{} {}", id, access::account_name(account));
    return response;
}

http::Response revoke_token(const http::Request& request, const Services& services) {
    accounts_of(services).revoke_token(whole_number(request.segments[3]).value_or(0));
    return private_reply("{}");
}

}  // namespace

std::vector<Route> account_routes() {
    return {{"GET", "/api/v1/accounts", list_accounts, access::Role::administrator},
            {"POST", "/api/v1/accounts", add_account},
            {"PATCH", "/api/v1/accounts/*", change_account},
            {"DELETE", "/api/v1/accounts/*", remove_account},
            {"GET", "/api/v1/tokens", list_tokens, access::Role::administrator},
            {"POST", "/api/v1/tokens", add_token},
            {"DELETE", "/api/v1/tokens/*", revoke_token}};
}

}  // namespace didban::api
