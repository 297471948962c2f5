#include "app/gate.hpp"
#include "app/routes.hpp"
#include "app/served_layer.hpp"
#include "core/embedded.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "http/encoding.hpp"

namespace didban {
namespace {

constexpr std::uint64_t usual_rows = 200;
constexpr std::uint64_t most_rows = 10'000;

Response page(int status, std::string_view state) {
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

Response go_to(const std::string& path, const Request& request, const std::string& secret, Duration lasts) {
    return {
        .status = 303,
        .headers = {{"Location", path},
                    {"Set-Cookie", fmt::format("{}={}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{}",
                                               Gate::cookie_name, secret, lasts.count() / 1000,
                                               base_url(request).starts_with("https") ? "; Secure" : "")}}};
}

Response sign_in_page(const Request& /*request*/, const Services& services) {
    return services.gate.is_open() ? Response{.status = 303, .headers = {{"Location", "/map"}}}
                                   : page(200, "");
}

Response sign_in(const Request& request, const Services& services) {
    const Request form = make_request("POST", "/?" + request.body);
    try {
        const std::string secret = services.gate.sign_in(request, form.parameter("name").value_or(""),
                                                         form.parameter("password").value_or(""));
        return secret.empty() ? page(403, "wrong")
                              : go_to("/map", request, secret, services.workspace.settings.session);
    } catch (const Throttled&) {
        return page(429, "throttled");
    }
}

Response sign_out(const Request& request, const Services& services) {
    services.gate.sign_out(services.gate.identify(request));
    Response response = go_to("/signin", request, "", {});
    response.status = 200;
    response.body = "{}";
    return response;
}

Response session(const Request& request, const Services& services) {
    const Visitor visitor = services.gate.identify(request);
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = to_json(
                {{"name", text_or_null(visitor.name)}, {"role", std::string(name_of(visitor.role))}})};
}

Response list_of(std::string_view name, const std::vector<Properties>& rows) {
    Response response{.headers = {{"Cache-Control", "no-store"}}};
    JsonWriter json(response.body);
    json.begin_object().key(name).begin_array();
    for (const Properties& row : rows) {
        json.object(row);
    }
    json.end_array().end_object();
    return response;
}

Response audit_log(const Request& request, const Services& services) {
    const LayerQuery query = parse_layer_query(request.query, services.workspace.standards);
    std::vector<Properties> rows;
    std::ranges::transform(services.workspace.open_store().keyring().audit_log(
                               query.selection.period, std::min(query.limit.value_or(usual_rows), most_rows)),
                           std::back_inserter(rows), std::mem_fn(&AuditEntry::properties));
    return list_of("entries", rows);
}

/// The only way to a private code. It is on record before it is shown.
Response radio_log(const Request& request, const Services& services) {
    const Standards& standards = services.workspace.standards;
    const LayerQuery query = parse_layer_query(request.query, standards);
    const Period period = query.selection.period == Period() ? Period{clock_now() - std::chrono::hours(24)}
                                                             : query.selection.period;
    const std::string code = identify(request.segments[3], standards).key;
    Store store = services.workspace.open_store();
    const std::optional<UnitId> unit = store.archive().unit_id(code);
    if (!unit) {
        throw NotFound("there is no unit " + printable(request.segments[3]));
    }
    std::vector<StatusEntry> entries = store.archive().statuses(*unit, period);
    std::erase_if(entries, [&](const StatusEntry& entry) { return entry.time < period.from; });
    std::ranges::reverse(entries);
    entries.resize(std::min({std::uint64_t{entries.size()}, query.limit.value_or(usual_rows), most_rows}));
    std::vector<Properties> rows;
    int private_codes = 0;
    for (const StatusEntry& entry : entries) {
        const TableRow* row = standards.row("radio-codes", entry.said);
        const bool is_private = row != nullptr && row->at("handling").starts_with("private");
        private_codes += is_private ? 1 : 0;
        rows.push_back({{"time", entry.time},
                        {"said", text_or_null(entry.said)},
                        {"private", is_private},
                        {"meaning_fa", row != nullptr ? Value(row->at("meaning_fa")) : Value()},
                        {"meaning_en", row != nullptr ? Value(row->at("meaning_en")) : Value()},
                        {"status", entry.status},
                        {"crew", value_or_null(entry.crew)}});
    }
    services.gate.audit(request, request.actor, "read the radio log of " + code,
                        fmt::format("{} private codes", private_codes));
    return list_of("messages", rows);
}

}  // namespace

std::vector<Route> access_routes() {
    return {{"GET", "/signin", sign_in_page, Role::anyone},
            {"POST", "/signin", sign_in, Role::anyone},
            {"GET", "/api/v1/session", session},
            {"DELETE", "/api/v1/session", sign_out, Role::viewer},
            {"GET", "/api/v1/audit", audit_log, Role::administrator},
            {"GET", "/api/v1/units/*/radio", radio_log, Role::dispatcher}};
}

}  // namespace didban
