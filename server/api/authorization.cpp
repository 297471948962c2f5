#include "api/authorization.hpp"

#include <spdlog/spdlog.h>

#include "api/pages.hpp"
#include "http/credentials.hpp"
#include "http/encoding.hpp"
#include "services/authentication/authenticator.hpp"
#include "util/endpoint.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds recheck_interval{1};

bool wants_page(const http::Request& request) {
    return request.method == "GET" && request.header("Accept").starts_with("text/html");
}

/// Guards against DNS rebinding, in which another site points its own name at this server. If there are
/// accounts, that site's page has no cookie. If there are none, only this check stops it.
bool is_own_host(const http::Request& request, const Services& services) {
    const std::vector<std::string>& hosts = services.workspace.settings.hosts;
    const std::string_view header = request.header("Host");
    const std::string host = header.empty() ? "localhost" : ascii_lower(parse_endpoint(header, 80).host);
    return is_loopback(host) || std::ranges::find(hosts, host, ascii_lower) != hosts.end() ||
           (hosts.empty() && !services.authenticator.is_open());
}

http::Response ask_for_credentials(const http::Request& request) {
    if (wants_page(request) && request.header("Authorization").empty()) {
        return {.status = 303, .headers = {{"Location", sign_in_address(request)}}};
    }
    http::Response response =
        http::error_response(401, "sign in at /signin, or send HTTP Basic or a bearer token");
    // A page's script is not asked for Basic, because the browser would then show its own password box.
    const bool is_script = !request.header("Referer").empty();
    response.headers.emplace_back("WWW-Authenticate", is_script ? R"(Bearer realm="Didban")"
                                                                : R"(Basic realm="Didban", charset="UTF-8")");
    return response;
}

http::Response refuse_role(const services::RequestUser& user, access::Role needed) {
    if (needed == access::Role::crew) {
        return http::error_response(
            403, "only a crew's device may do this; join with a QR code from the administrator");
    }
    return http::error_response(403, fmt::format("this takes the role {}, and {} is a {}", name_of(needed),
                                                 user.name, name_of(user.role)));
}

/// A browser may hold both an account's session and a crew's identity. The one that fits the route is used.
services::RequestUser identify_for(const http::Request& request, const Route& route,
                                   services::Authenticator& authenticator) {
    services::RequestUser user = authenticator.identify(request);
    if (route.allows(user.role)) {
        return user;
    }
    services::RequestUser crew = authenticator.identify_crew(request);
    if (route.allows(crew.role)) {
        return crew;
    }
    // A person who opens another page on a crew's device must be asked to sign in, and not be refused.
    if (user.role == access::Role::anyone && !wants_page(request)) {
        return crew;
    }
    return user;
}

/// Makes a stream end soon after its account or token has been removed.
void guard_stream(http::Response& response, const http::Request& request, const services::RequestUser& user,
                  services::Authenticator& authenticator) {
    response.stream = [write = std::move(response.stream), request, user,
                       &authenticator](const http::Send& send) {
        Clock::time_point checked = Clock::now();
        write([&](std::string_view piece) {
            if (Clock::now() - checked > recheck_interval) {
                checked = Clock::now();
                if (!authenticator.still_has_role(request, user)) {
                    refuse("the client's right to it has ended");
                }
            }
            send(piece);
        });
    };
}

void record(const http::Request& request, const http::Response& response,
            services::Authenticator& authenticator) {
    const int status = response.status;
    std::string action = request.method + " " + request.path;
    if (!response.subject.empty()) {
        action += " " + response.subject;
    }
    try {
        authenticator.audit(request, request.actor, action, std::to_string(status));
    } catch (const SystemError& error) {
        spdlog::error("{} by {} gave {}, and is not in the audit log: {}", printable(action), request.actor,
                      status, error.what());
    }
}

}  // namespace

std::optional<http::Response> refuse_foreign_request(const http::Request& request, const Route* route,
                                                     const Services& services) {
    if (request.path != "/healthz" && !is_own_host(request, services)) {
        const std::string remedy =
            "this server does not go by that name; add it to hosts under [http] in didban.toml";
        if (route != nullptr && route->needs() == access::Role::tracker) {
            services.authenticator.denials().record(access::denial_of(
                access::Denial::sign_in, access::phone_sign_in,
                {request.parameter("id").value_or(""), request.peer},
                fmt::format("it asked for {}, and {}", printable(request.header("Host")), remedy)));
        }
        return http::error_response(403, remedy);
    }
    const bool is_link_to_page = wants_page(request) && route != nullptr &&
                                 route->needs() != access::Role::tracker &&
                                 (request.path == "/" || request.path == "/signin" || is_page(request.path));
    // A phone reports with GET, so another site could forge a report with an image. Only Referer shows that a
    // browser sent it.
    const bool is_forged_report =
        route != nullptr && route->needs() == access::Role::tracker && !request.header("Referer").empty();
    if ((http::is_from_foreign_page(request) && !is_link_to_page) || is_forged_report) {
        return http::error_response(403, "a page from another site may not read or change anything here");
    }
    return std::nullopt;
}

http::Response authorize(http::Request& request, const Route& route, const Services& services,
                         const std::function<http::Response()>& handle) {
    const access::Role needed = route.needs();
    // A route for anyone needs no credentials, and a route for trackers checks them itself.
    if (needed <= access::Role::tracker) {
        return handle();
    }
    services::RequestUser user;
    try {
        user = identify_for(request, route, services.authenticator);
    } catch (const services::Throttled& throttled) {
        http::Response response = http::error_response(
            429, fmt::format("too many wrong passwords; wait {} s", throttled.wait.count()));
        response.headers.emplace_back("Retry-After", std::to_string(throttled.wait.count()));
        return response;
    }
    if (user.role == access::Role::anyone) {
        return ask_for_credentials(request);
    }
    if (!user.name.empty()) {
        request.actor = user.name;
    }
    const bool is_allowed = route.allows(user.role);
    if (!is_allowed && wants_page(request) && (request.path == "/" || is_page(request.path))) {
        return {.status = 303, .headers = {{"Location", home_page(user.role)}}};
    }
    http::Response response = is_allowed ? handle() : refuse_role(user, needed);
    // A crew sends fixes every few seconds. They and its statuses have logs of their own.
    const bool is_change = request.method != "GET" && request.method != "OPTIONS" && response.status < 400 &&
                           !response.changes_nothing && user.role != access::Role::crew;
    if (response.status == 403 || is_change) {
        record(request, response, services.authenticator);
    }
    if (response.stream) {
        guard_stream(response, request, {user.name, std::min(needed, user.role)}, services.authenticator);
    }
    return response;
}

void add_security_headers(http::Response& response) {
    for (const auto& [name, value] : {std::pair("Content-Security-Policy", http::strictest_security_policy),
                                      {"Cross-Origin-Resource-Policy", "same-origin"},
                                      {"Referrer-Policy", "same-origin"},
                                      {"Cache-Control", "no-cache"}}) {
        const auto found = std::ranges::find(response.headers, name, &http::NamedTexts::value_type::first);
        std::string& held = found != response.headers.end()
                                ? found->second
                                : response.headers.emplace_back(name, value).second;
        // The reply is private, so that a proxy does not give it to another user.
        if (std::string_view(name) == "Cache-Control") {
            held += ", private";
        }
    }
}

}  // namespace didban::api
