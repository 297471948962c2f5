#include "api/pages.hpp"
#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "api/served_layer.hpp"
#include "services/authentication/accounts.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/fleet/radio_log.hpp"
#include "util/embedded.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr std::uint64_t usual_rows = 200;
constexpr std::uint64_t most_rows = 10'000;

http::Response page(int status, std::string_view state) {
    std::string html(embedded_file("data/signin.html"));
    html.replace(html.find("STATE"), 5, state);
    // The page holds nothing that came from a user, so its own style is safe to allow.
    return {status,
            "text/html; charset=utf-8",
            {{"Cache-Control", "no-store"},
             {"Content-Security-Policy",
              "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; base-uri "
              "'none'; frame-ancestors 'none'"}},
            html};
}

http::Response redirect_with_cookie(const std::string& path, const http::Request& request,
                                    const std::string& secret, Duration lasts) {
    return {.status = 303,
            .headers = {{"Location", path},
                        cookie_header(request, services::Authenticator::cookie_name, secret, lasts)}};
}

http::Response sign_in_page(const http::Request& /*request*/, const Services& services) {
    return services.authenticator.is_open() ? http::Response{.status = 303, .headers = {{"Location", "/map"}}}
                                            : page(200, "");
}

http::Response sign_in(const http::Request& request, const Services& services) {
    const http::Request form = http::make_request("POST", "/?" + request.body);
    try {
        const std::string secret = services.authenticator.sign_in(
            request, form.parameter("name").value_or(""), form.parameter("password").value_or(""));
        if (secret.empty()) {
            return page(403, "wrong");
        }
        return redirect_with_cookie(page_after_sign_in(request), request, secret,
                                    services.workspace.settings.session);
    } catch (const services::Throttled&) {
        return page(429, "throttled");
    }
}

http::Response sign_out(const http::Request& request, const Services& services) {
    services.authenticator.sign_out(services.authenticator.identify(request));
    http::Response response = redirect_with_cookie("/signin", request, "", {});
    response.status = 200;
    response.body = "{}";
    return response;
}

http::Response session(const http::Request& request, const Services& services) {
    const services::RequestUser user = services.authenticator.identify(request);
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = to_json({{"name", text_or_null(user.name)}, {"role", std::string(name_of(user.role))}})};
}

http::Response server_time(const http::Request& /*request*/, const Services& /*services*/) {
    return {.headers = {{"Cache-Control", "no-store"}}, .body = to_json({{"time", clock_now()}})};
}

http::Response audit_log(const http::Request& request, const Services& services) {
    const layers::LayerQuery query = layers::parse_layer_query(request.query, services.workspace.standards);
    std::vector<Properties> rows;
    std::ranges::transform(
        services::Accounts(services.workspace)
            .audit_log(query.selection.period, std::min(query.limit.value_or(usual_rows), most_rows)),
        std::back_inserter(rows), std::mem_fn(&access::AuditEntry::properties));
    return private_list("entries", rows);
}

/// This is the only route that shows a private code, so the reading is audited first.
http::Response radio_log(const http::Request& request, const Services& services) {
    const Standards& standards = services.workspace.standards;
    const layers::LayerQuery query = layers::parse_layer_query(request.query, standards);
    const Period period = query.selection.period == Period() ? Period{clock_now() - std::chrono::hours(24)}
                                                             : query.selection.period;
    const services::RadioLog log =
        services::read_radio_log(services.workspace, request.segments[3], period,
                                 std::min(query.limit.value_or(usual_rows), most_rows));
    services.authenticator.audit(request, request.actor, "read the radio log of " + log.code,
                                 fmt::format("{} private codes", log.private_codes));
    return private_list("messages", log.messages);
}

}  // namespace

std::vector<Route> access_routes() {
    return {
        {"GET", "/signin", sign_in_page, access::Role::anyone},
        {"POST", "/signin", sign_in, access::Role::anyone},
        also_for({access::Role::inspector}, {"GET", "/api/v1/session", session}),
        also_for({access::Role::inspector}, {"DELETE", "/api/v1/session", sign_out, access::Role::viewer}),
        also_for({access::Role::crew, access::Role::inspector}, {"GET", "/api/v1/time", server_time}),
        {"GET", "/api/v1/audit", audit_log, access::Role::administrator},
        {"GET", "/api/v1/units/*/radio", radio_log, access::Role::dispatcher}};
}

}  // namespace didban::api
