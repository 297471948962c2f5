#include "api/routes.hpp"
#include "codes/explanation.hpp"
#include "codes/partial_code.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

http::Response explain_code(const http::Request& request, const Services& services) {
    return {.body = explain_as_json(
                parse_whole_or_partial_code(request.segments[3], services.workspace.standards))};
}

http::Response list_radio_codes(const http::Request& /*request*/, const Services& services) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("radio_codes").begin_array();
    for (const auto& [code, rows] : services.workspace.standards.table("radio-codes").rows) {
        json.begin_object();
        for (const auto& [column, cell] : rows.front()) {
            json.member(column, text_or_null(cell));
        }
        json.end_object();
    }
    json.end_array().end_object();
    return {.body = text};
}

}  // namespace

std::vector<Route> code_routes() {
    return {{"GET", "/api/v1/codes/*", explain_code}, {"GET", "/api/v1/radio-codes", list_radio_codes}};
}

}  // namespace didban::api
