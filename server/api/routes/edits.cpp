// Saves many edits of one layer of the registry together, as a GIS does at the end of an editing session.
#include <algorithm>

#include "api/routes.hpp"
#include "codes/messages.hpp"
#include "decode/json/json.hpp"
#include "decode/json/request.hpp"
#include "http/encoding.hpp"
#include "services/registry/edit_batch.hpp"
#include "util/json_writer.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr std::size_t most_batch_edits = 10'000;
constexpr std::size_t most_listed_refusals = 100;

registry::AssetEdit batch_values(decode::Json object) {
    if (object.is_blank()) {
        return {};
    }
    decode::JsonRequest read = decode::read_json_request(object);
    return {std::move(read.values), std::move(read.geometry)};
}

services::BatchEdit read_batch_edit(decode::Json edit) {
    using enum services::BatchEdit::Action;
    const std::vector<std::string> members{"action", "code", "values", "expected"};
    edit.for_each([&](std::string_view name, decode::Json) {
        if (std::ranges::find(members, name) == members.end()) {
            refuse("'{}' is not taken here; {}", printable(name), suggest(name, members));
        }
    });
    services::BatchEdit read{change, edit["code"].label().value_or(""), batch_values(edit["values"]),
                             batch_values(edit["expected"])};
    const std::string_view action = edit["action"].text().value_or("");
    if (action == "add") {
        read.action = add;
    } else if (action == "retire") {
        read.action = retire;
    } else if (action != "change") {
        refuse("its action must be add, change or retire");
    }
    return read;
}

http::Response refused_batch(const std::vector<services::BatchRefusal>& refusals) {
    const bool is_conflict =
        std::ranges::any_of(refusals, [](const auto& refusal) { return !refusal.changed_field.empty(); });
    http::Response response{.status = is_conflict ? 409 : 400};
    const auto write_error = [&](JsonWriter& json, const std::string& message) {
        const TranslatedMessage translated = translate_error(response.status, message);
        json.member("error", message).member("error_fa", translated.fa).member("reason", translated.reason);
    };
    JsonWriter json(response.body);
    json.begin_object().member("code", std::to_string(response.status));
    write_error(json, fmt::format("nothing was saved; edits that were refused: {}", refusals.size()));
    json.key("refusals").begin_array();
    for (std::size_t index = 0; index < std::min(refusals.size(), most_listed_refusals); ++index) {
        const services::BatchRefusal& refusal = refusals[index];
        json.begin_object().member("index", static_cast<std::int64_t>(refusal.index));
        write_error(json, refusal.message);
        json.member("changed_field", text_or_null(refusal.changed_field)).end_object();
    }
    json.end_array().end_object();
    return response;
}

http::Response save_batch(const http::Request& request, const Services& services) {
    // A form on another site cannot send this type without the browser asking first.
    if (http::media_type(request) != "application/json") {
        return http::error_response(415, "send Content-Type: application/json");
    }
    decode::JsonParser parser;
    const decode::Json list = parser.parse(request.body)["edits"];
    if (!list.is_array()) {
        refuse("the body must have a list of edits");
    }
    std::vector<services::BatchEdit> edits;
    std::vector<services::BatchRefusal> unreadable;
    list.for_each([&](std::string_view, decode::Json edit) {
        const std::size_t index = edits.size() + unreadable.size();
        if (index == most_batch_edits) {
            refuse("at most {} edits can be saved at once", most_batch_edits);
        }
        try {
            edits.push_back(read_batch_edit(edit));
        } catch (const InputError& error) {
            unreadable.push_back({index, error.what()});
        }
    });
    if (!unreadable.empty()) {
        return refused_batch(unreadable);
    }
    const services::BatchOutcome outcome = services::save_edits(
        services.workspace, registry::asset_layer_named(request.segments[3]), edits, request.actor);
    if (!outcome.refusals.empty()) {
        return refused_batch(outcome.refusals);
    }
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().key("codes").begin_array();
    for (const std::string& code : outcome.codes) {
        json.text(code);
    }
    json.end_array().end_object();
    return response;
}

http::Response show_edit_form(const http::Request& request, const Services& services) {
    return {.body = services::edit_form_json(services.workspace,
                                             registry::asset_layer_named(request.segments[3]))};
}

}  // namespace

std::vector<Route> edit_routes() {
    return {{"GET", "/api/v1/edits/*", show_edit_form}, {"POST", "/api/v1/edits/*", save_batch}};
}

}  // namespace didban::api
